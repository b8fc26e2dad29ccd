import fc from 'fast-check';
import { CursorPaginator, EmptyPage, InvalidCursor, InvalidOption } from 'pagewise';
import {
  currentPageNumber,
  diggPages,
  elasticPages,
  fragmentParam,
  pageSize,
  paginate,
  trustedHtml,
} from 'pagewise/web';
import { describe, expect, test } from 'vitest';
import vectors from '../fixtures/vectors.json';
import { follow, itemsOf, range } from '../support/oracle.js';
import { ajax, counted, cursors, lazy, text } from '../support/views.js';

describe('which page', () => {
  const numberAt = async (request, options = {}, paginator = counted()) =>
    (await paginate(request, paginator, options)).page.number;

  test.each([
    ['/', {}, 1],
    ['/?page=3', {}, 3],
    ['/?page=2&page=3', {}, 3],
    ['/?page=2&other=4', { param: 'other' }, 4],
    ['/?page=abc', { startPage: 3 }, 3],
    ['/?page=', { startPage: -1 }, 5],
    ['/', { startPage: -2 }, 4],
    ['/', { startPage: -99 }, 1],
    ['/', { startPage: 99 }, 1],
    ['/?page=99', { startPage: 3 }, 1],
    ['/?page=-1', {}, 1],
    ['/?page=99', { outOfRange: 'last' }, 5],
  ])('%s with %j is page %i', async (url, options, number) => {
    expect(await numberAt(url, options)).toBe(number);
  });

  test('a request may take many forms', async () => {
    const url = 'https://example.test/a?page=2#top';
    for (const request of [
      url,
      new URL(url),
      new Request(url),
      { url: '/a?page=2', headers: {} },
    ]) {
      expect((await paginate(request, counted())).links.next.url).toBe('/a?page=3');
    }
    await expect(paginate({ page: 2 }, counted())).rejects.toThrow(InvalidOption);
  });

  test('a number out of range throws on request, and always for a fragment', async () => {
    await expect(numberAt('/?page=99', { outOfRange: 'throw' })).rejects.toThrow(EmptyPage);
    await expect(numberAt(ajax('/?page=99&querystring_key=page'))).rejects.toThrow(EmptyPage);
    expect(await numberAt(ajax('/?page=99&querystring_key=other'))).toBe(1);
    await expect(paginate('/?page=2', cursors())).rejects.toThrow(InvalidCursor);
  });

  test.each([
    [lazy, { startPage: -1 }],
    [lazy, { outOfRange: 'last' }],
    [cursors, { startPage: 2 }],
    [counted, { startPage: 0 }],
    [counted, { path: 'https://example.test/' }],
    [counted, { labels: { nxet: 'x' } }],
    [counted, { labels: { next: { html: '<b>' } } }],
    [() => [1, 2], {}],
  ])('refuses what it cannot do (%#)', async (make, options) => {
    await expect(paginate('/', make(), options)).rejects.toThrow(InvalidOption);
  });

  test('a fragment request needs the header, and names its pagination', async () => {
    const isFragment = async (request, param?) =>
      (await paginate(request, counted(), { param })).isFragment;
    expect(await isFragment(ajax('/?querystring_key=b'), 'b')).toBe(true);
    expect(await isFragment(ajax('/'))).toBe(true);
    expect(await isFragment(ajax('/'), 'b')).toBe(false);
    expect(await isFragment('/?querystring_key=page')).toBe(false);
  });

  test('fragmentParam tells which list is wanted before any is read', () => {
    const requests = [ajax('/?querystring_key=b'), ajax('/'), '/?querystring_key=b'];
    expect(requests.map(fragmentParam)).toEqual(['b', 'page', null]);
  });

  test('currentPageNumber and pageSize', () => {
    expect(
      ['/?p=4', '/?p=x', '/?p=0'].map((url) =>
        currentPageNumber(url, { param: 'p', startPage: 3 }),
      ),
    ).toEqual([4, 3, 1]);
    const sizes = ['5', '', 'x', '0', '-3', '51', '9'.repeat(400)];
    expect(
      sizes.map((size) => pageSize(`/?n=${size}`, { param: 'n', default: 20, max: 50 })),
    ).toEqual([5, 20, 20, 20, 20, 50, 50]);
    expect([pageSize('/'), pageSize('/?size=999')]).toEqual([10, 100]);
  });
});

describe('links', () => {
  test.each([counted, lazy, cursors])('lead through the list both ways (%#)', async (make) => {
    const step =
      (name) =>
      ({ links }) =>
        links[name] && paginate(links[name].url, make());
    const forward = await follow(paginate('/list', make()), step('next'));
    const backward = await follow(forward.at(-1), step('previous'));
    expect(itemsOf(forward)).toEqual(range(1, 45));
    expect(itemsOf(backward.reverse())).toEqual(range(1, 45));
  });

  test('change the page and nothing else', async () => {
    const request = ajax('/items?tag=a&tag=b&size[]=s&page=2&q=a+b%20c&flag&querystring_key=page');
    const { links } = await paginate(request, counted());
    expect(links.next.url).toBe('/items?tag=a&tag=b&size[]=s&page=3&q=a+b%20c&flag');
    expect(links.previous.url).toBe('/items?tag=a&tag=b&size[]=s&q=a+b%20c&flag');
    expect(links.at(5)).toMatchObject({
      number: 5,
      label: '5',
      isCurrent: false,
      isFirst: false,
      isLast: true,
    });
    expect([links.at(0), links.at(6)]).toEqual([null, null]);
  });

  test('leave the parameter out for the start page alone', async () => {
    const view = await paginate('/old?page=4', counted(), { startPage: -1, path: '/new' });
    expect(view.headers).toEqual({
      Link: '</new?page=1>; rel="first", </new?page=3>; rel="prev", </new>; rel="next", </new>; rel="last"',
      Vary: 'X-Requested-With',
    });
    expect((await paginate('?page=2', counted())).links.first.url).toBe('?');
  });

  test('offer a last page only where it is known', async () => {
    const unknown = [
      lazy(),
      counted(45, { count: { cap: 20 } }),
      counted(45, { count: 5 }),
      new CursorPaginator({ slice: () => [] }),
    ];
    for (const paginator of unknown) expect((await paginate('/', paginator)).links.last).toBeNull();
    const { links } = await paginate('/', cursors());
    expect((await paginate(links.last.url, cursors())).items).toEqual(range(36, 45));
  });

  test('are in the JSON', async () => {
    expect(JSON.parse(JSON.stringify(await paginate('/?page=5', counted())))).toMatchObject({
      items: range(41, 45),
      count: 45,
      links: {
        first: '/',
        previous: '/?page=4',
        current: '/?page=5',
        next: null,
        last: '/?page=5',
      },
    });
  });

  test('stay on this site, and stay text, whatever the URL holds', async () => {
    const piece = fc.oneof(
      fc.constantFrom(
        '/',
        '//',
        '\\',
        '\t',
        '\r\n',
        '"',
        "'",
        '<',
        '>',
        '?',
        '&',
        '%',
        '\ud800',
        'evil.test',
        'javascript:',
        'http://',
      ),
      fc.string({ unit: 'binary', maxLength: 3 }),
    );
    const property = fc.asyncProperty(fc.array(piece), async (pieces) => {
      const view = await paginate(
        { url: pieces.join(''), headers: { host: 'evil.test' } },
        counted(),
      );
      const next = new URL(view.links.next.url, 'https://site.test/');
      expect([next.origin, next.searchParams.get('page')]).toEqual(['https://site.test', '2']);
      expect(view.headers.Link).toMatch(/^(<[!#-;=?-~]+>; rel="\w+"(, |$)){3}$/);
      expect(text(view.showMore())).toBe('Show more Loading…');
    });
    await fc.assert(property, { seed: 10, numRuns: 1000 });
  });
});

describe('markup', () => {
  test('showMore keeps the conventions of django-endless-pagination', async () => {
    const view = await paginate('/?a=1', lazy(), { param: 'p', nofollow: true });
    expect(
      view.showMore({ label: '<b>', loading: trustedHtml('<i>wait</i>'), className: 'x"' }),
    ).toBe(
      '<div class="endless_container">' +
        '<a class="endless_more x&quot;" href="/?a=1&amp;p=2" rel="next nofollow" data-el-querystring-key="p">&lt;b&gt;</a> ' +
        '<div class="endless_loading" role="status" hidden><i>wait</i></div></div>',
    );
    expect(view.showMore({ colspan: 3 })).toMatch(
      /^<tr class="endless_container"><td colspan="3"><a /,
    );
    expect((await paginate('/?page=5', lazy())).showMore()).toBe('');
  });

  test('showPages marks up each kind of entry', async () => {
    const view = await paginate('/?page=2', counted());
    expect(view.showPages({ pages: (current) => ['previous', current, null, 99] })).toBe(
      '<nav class="endless_pages" aria-label="Pagination">' +
        '<a class="endless_page_link" href="/" rel="prev" data-el-querystring-key="page">Previous</a> ' +
        '<span class="endless_page_current" aria-current="page">2</span> ' +
        '<span class="endless_separator">…</span></nav>',
    );
    expect(() => view.showPages({ pages: () => ['at'] })).toThrow(InvalidOption);
  });

  test.each([
    [counted(200), {}, 'Previous 1 2 3 4 … 18 19 20 Next'],
    [counted(200), { pages: elasticPages }, 'First Previous 1 2 3 5 17 19 20 Next Last'],
    [counted(200, { count: { cap: 150 } }), {}, 'Previous 1 2 3 4 … Next'],
    [counted(200, { count: 5 }), {}, 'Previous 1 2 3 Next'],
    [lazy(), {}, 'Previous Next'],
    [counted(3), {}, ''],
  ])('showPages shows what is known (%#)', async (paginator, options, shown) => {
    expect(text((await paginate('/?page=2', paginator)).showPages(options))).toBe(shown);
  });

  test('labels follow the locale, and can be overridden', async () => {
    const shown = async (options) =>
      text((await paginate('/?page=2', lazy(), options)).showPages());
    const all = await Promise.all(
      ['en', 'it', 'de', 'es', 'fr', 'pt-BR', 'zh_CN'].map((locale) => shown({ locale })),
    );
    expect(new Set(all).size).toBe(7);
    expect(await shown({ locale: 'tlh' })).toBe('Previous Next');
    expect(await shown({ locale: 'de', labels: { next: '>' } })).toBe('Zurück &gt;');
  });
});

test('page lists equal those of django-el-pagination', () => {
  for (const { current, numPages, result, ...options } of vectors.diggPages) {
    expect(diggPages(current, numPages, options)).toEqual(result);
  }
  for (const { current, numPages, result } of vectors.elasticPages) {
    expect(elasticPages(current, numPages)).toEqual(result);
  }
  expect([diggPages(5e11, 1e12).length, elasticPages(5e11, 1e12).length]).toEqual([15, 23]);
  expect(() => diggPages(3, 2)).toThrow(InvalidOption);
});
