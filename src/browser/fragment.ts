import { withParam } from './links.js';
import type { PageContext } from './options.js';

export interface Fragment {
  readonly html: string;
  readonly content: DocumentFragment;
  /** The URL of each relation in the `Link` header. */
  readonly linked: Readonly<Record<string, string>>;
}

/** Rejects on anything but a fragment from this site. The error's `cause` is the HTTP status. */
export async function fetchFragment(
  { key, url }: PageContext,
  signal: AbortSignal,
): Promise<Fragment> {
  const response = await fetch(withParam(url, 'querystring_key', key), {
    headers: { 'X-Requested-With': 'XMLHttpRequest' },
    mode: 'same-origin',
    // A redirect is most likely to a login page.
    redirect: 'error',
    signal,
  });
  const html = await response.text();
  const isForeign =
    /^\s*(<!--[\s\S]*?-->\s*)?<(!doctype|html)/i.test(html) ||
    response.headers.get('Content-Type')?.includes('json');
  if (!response.ok || isForeign) {
    throw new Error(`${url} gave no HTML fragment (${response.status}).`, {
      cause: response.status,
    });
  }
  // A template can hold anything, table rows too.
  const template = document.createElement('template');
  template.innerHTML = html;
  const links = (response.headers.get('Link') ?? '').matchAll(/<([^>]*)>; *rel="(\w+)"/g);
  const linked = Object.fromEntries([...links].map(([, url, relation]) => [relation, url]));
  return { html, content: template.content, linked };
}
