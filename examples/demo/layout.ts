import { readFileSync } from 'node:fs';
import { html } from 'hono/html';
import type { Markup } from './markup.js';

/** For each file in pages/: its path, its title, and what it shows. */
export const PAGES = {
  'show-more': ['/', 'Show more', 'LazyPaginator reads one row past the page, and never counts.'],
  scroll: [
    '/scroll',
    'Infinite scroll',
    'CursorPaginator seeks in an index, so the last page costs what the first does.',
  ],
  chunks: [
    '/chunks',
    'Chunks',
    'Three pages load as you scroll, and then the list waits for a click.',
  ],
  digg: ['/digg', 'Digg pages', 'Paginator counts, and reads the far pages from the end.'],
  elastic: ['/elastic', 'Elastic pages', 'Any of 11,270 pages is a few clicks away.'],
  table: ['/table', 'Growing table', 'Cities by name. The link is a row of the table.'],
  admin: [
    '/admin',
    'Sortable table',
    'Go to a city deep in the list. The pages beside it then cost one seek, by their bookmarks.',
  ],
  around: ['/around', 'Both ways', 'The list opens at one city, and grows upwards and downwards.'],
  'two-lists': [
    '/two',
    'Two lists',
    'Each has its own parameter, and a click runs the query of that list alone.',
  ],
  feed: [
    '/feed',
    'Filtered feed',
    'A filter in JavaScript drops every city over 1,500 km from home. Each page is still full.',
  ],
  api: [
    '/api/cities',
    'JSON API',
    'A program gets the JSON alone from this address. It also takes sort=name and size=3.',
  ],
} as const;

/** The document around a page, with that page's own file beside it. */
export function layout(name: keyof typeof PAGES, content: Markup): Markup {
  const [path, title, lead] = PAGES[name];
  const source = readFileSync(new URL(`pages/${name}.ts`, import.meta.url), 'utf8');
  const tabs = Object.values(PAGES).map(
    ([href, label]) =>
      html`<a href="${href}" aria-current="${href === path ? 'page' : 'false'}">${label}</a>`,
  );
  return html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>${title} · pagewise</title>
      <link rel="icon" href="data:," />
      <link rel="stylesheet" href="/pagewise.css" />
      <link rel="stylesheet" href="/demo.css" />
      <header>
        <p><strong>pagewise</strong> 135,233 cities from
          <a href="https://www.geonames.org/">GeoNames</a> (CC BY 4.0)</p>
        <nav aria-label="Examples">${tabs}</nav>
      </header>
      <main>
        <h1>${title}</h1>
        <p class="lead">${lead}</p>
        <details class="source" open>
          <summary>examples/demo/pages/${name}.ts</summary>
          <pre tabindex="0">${source}</pre>
        </details>
        <script>
          // On a narrow screen the file would push the list out of sight, and the tabs scroll.
          document.querySelector('.source').open = matchMedia('(width >= 70rem)').matches;
          const tab = document.querySelector('header [aria-current="page"]');
          tab.parentElement.scrollLeft = tab.offsetLeft - 100;
        </script>
        <div class="content">${content}</div>
      </main>
    </html>`;
}
