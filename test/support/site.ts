import { readFileSync } from 'node:fs';
import { CursorPaginator } from 'pagewise';
import { paginate } from 'pagewise/web';
import { onTestFinished } from 'vitest';
import { eventually } from './browser.js';
import { range } from './oracle.js';
import { serve } from './serve.js';

const FILES = {
  '/script.js': 'dist/browser/index.js',
  '/style.css': 'dist/style.css',
  '/bootstrap.css': 'node_modules/bootstrap/dist/css/bootstrap.min.css',
  '/htmx.js': 'node_modules/htmx.org/dist/htmx.js',
  '/jquery.js': 'node_modules/jquery/dist/jquery.js',
  '/turbo.js': 'node_modules/@hotwired/turbo/dist/turbo.es2017-umd.js',
};

export const rows = (view, tag = 'p') =>
  view.items
    .map((n) => `<${tag} class="row"><a href="/item" id="row${n}">${n}</a></${tag}>`)
    .join('');

/** A site with a list of 100px rows for each of `params`. `site.answer` can replace a fragment. */
export async function visitSite(
  open,
  {
    options = '{}',
    params = ['page'],
    paging = {},
    head = '',
    paginator = (_query) => new CursorPaginator(range(1, 100)),
    fragment = (view) => rows(view) + view.showMore(),
    whole = (view) => `<div class="endless_page_template">${fragment(view)}</div>`,
  } = {},
) {
  const site = { requests: [] as string[], answer: undefined };
  const { origin, close } = await serve(async (request, response) => {
    if (FILES[request.url]) {
      response.setHeader(
        'Content-Type',
        request.url.endsWith('.css') ? 'text/css' : 'text/javascript',
      );
      return response.end(readFileSync(FILES[request.url]));
    }
    response.setHeader('Content-Type', 'text/html; charset=utf-8');
    if (request.url === '/item') return response.end('<h1>Item</h1>');

    const query = new URL(request.url, origin).searchParams;
    const views = await Promise.all(
      params.map((param) => paginate(request, paginator(query), { param, ...paging })),
    );
    const asked = views.find((view) => view.isFragment);
    if (asked) {
      site.requests.push(request.url);
      await site.answer?.(response);
      return response.writableEnded || response.writeHead(200, asked.headers).end(fragment(asked));
    }
    response.end(`<!doctype html><html lang="en"><title>List</title>${head}
<style>.row { height: 100px; margin: 0; flex: none }</style>
        <script type="module">
          import { endlessPaginate } from '/script.js';
          Object.assign(window, { endlessPaginate, calls: [] });
          window.endless = endlessPaginate(${options});
        </script>${views.map(whole).join('')}`);
  });
  onTestFinished(close);
  const tab = await open(origin);
  const shown = async (scope = 'body') =>
    (await tab.locator(`${scope} .row`).allTextContents()).map(Number);
  const shows = (last: number, first = 1) => eventually(shown).toEqual(range(first, last));
  return Object.assign(site, { tab, shown, shows });
}

/** Holds the site's answers until the returned function is called. */
export function hold(site) {
  let release: () => void;
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  site.answer = () => held;
  return release;
}
