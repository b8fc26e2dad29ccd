import { InvalidOption } from 'pagewise';
import { elasticPages, paginate } from 'pagewise/web';
import { expect, test } from 'vitest';
import { counted, cursors, lazy, text } from '../support/views.js';

const pages = (current) => ['previous', current, null];

test("the theme 'bootstrap' has its markup, and keeps our classes for the browser module", async () => {
  const view = await paginate('/?page=2', counted());
  expect(view.showPages({ pages, theme: 'bootstrap', classes: { list: 'pagination-sm' } })).toBe(
    '<nav class="endless_pages" aria-label="Pagination"><ul class="pagination flex-wrap pagination-sm">' +
      '<li class="page-item"><a class="endless_page_link page-link" href="/" rel="prev" data-el-querystring-key="page">Previous</a></li> ' +
      '<li class="page-item active"><span class="endless_page_current page-link" aria-current="page">2</span></li> ' +
      '<li class="page-item disabled"><span class="endless_separator page-link">…</span></li></ul></nav>',
  );
});

test('each part takes classes, which stay text', async () => {
  const view = await paginate('/?page=2', counted());
  const classes = { nav: 'flex', link: '[&>b]:p-1', current: '"', gap: 'px-2' };
  expect(view.showPages({ pages, classes }).match(/(?<=class=")[^"]*/g)).toEqual([
    'endless_pages flex',
    'endless_page_link [&amp;&gt;b]:p-1',
    'endless_page_current &quot;',
    'endless_separator px-2',
  ]);
  expect(() => view.showPages({ classes: { links: 'x' } })).toThrow(InvalidOption);
  expect(() => view.showPages({ theme: 'other' })).toThrow(InvalidOption);
});

test.each([
  ['/?page=9', counted(200), undefined],
  ['/?page=9', counted(200), { pages: elasticPages }],
  ['/?page=2', counted(200, { count: { cap: 150 } }), {}],
  ['/?page=2', lazy(), {}],
  ['/?page=last', cursors(), {}],
  ['/', counted(3), {}],
])('pageLinks gives what showPages shows (%#)', async (url, paginator, options) => {
  const view = await paginate(url, paginator);
  const labels = view.pageLinks(options).map((link) => (link ? link.label : '…'));
  expect(labels.join(' ')).toBe(text(view.showPages(options)));
});

test('of pageLinks, only a number is current', async () => {
  const view = await paginate('/', counted());
  expect(view.pageLinks({ pages: () => ['first', 'previous', 1, null, 5] })).toMatchObject([
    { label: 'First', isCurrent: false },
    { url: '/', number: 1, isCurrent: true },
    null,
    { url: '/?page=5', isLast: true },
  ]);
});

test('showMore can lead upwards', async () => {
  const upward = async (url, locale?) =>
    (await paginate(url, lazy(), { locale })).showMore({ direction: 'previous' });
  expect(await upward('/?page=3')).toContain(
    '<a class="endless_more endless_previous" href="/?page=2" rel="prev" data-el-querystring-key="page">Show previous</a>',
  );
  expect(await upward('/?page=3', 'de')).toContain('Vorherige anzeigen');
  expect(await upward('/')).toBe('');
});
