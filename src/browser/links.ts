import type { PageContext } from './options.js';

export function contextOf(link: HTMLAnchorElement): PageContext {
  // The first django-endless-pagination kept the key in `rel`.
  return { key: link.dataset.elQuerystringKey ?? (link.rel || 'page'), url: link.href };
}

/** The parameters that say which page of its list a link leads to. */
export function paramsOf(link: HTMLAnchorElement): string[] {
  const { elBeforeKey } = link.dataset;
  return [contextOf(link).key, ...(elBeforeKey ? [elBeforeKey] : [])];
}

export function isUpward(link: Element): boolean {
  return link.matches('.endless_previous');
}

export function isLocal(link: HTMLAnchorElement): boolean {
  return link.origin === location.origin;
}

export function paramIn(url: string, key: string): string | null {
  return new URL(url).searchParams.get(key);
}

/** The URL with one parameter set or removed, and the others as they were written. */
export function withParam(url: string, key: string, value: string | null): string {
  const changed = new URL(url);
  const pairs = changed.search.slice(1).split('&');
  const kept = pairs.filter((pair) => pair && !new URLSearchParams(pair).has(key));
  if (value !== null) kept.push(String(new URLSearchParams({ [key]: value })));
  changed.search = kept.join('&');
  return changed.href;
}

/** The URL with these parameters as they are in another. */
export function withParamsOf(other: string, keys: readonly string[], url: string): string {
  return keys.reduce((changed, key) => withParam(changed, key, paramIn(other, key)), url);
}
