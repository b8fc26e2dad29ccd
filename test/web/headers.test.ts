import { InvalidOption } from 'pagewise';
import { paginate } from 'pagewise/web';
import { expect, test } from 'vitest';
import { counted } from '../support/views.js';

const relations = (header) => [...(header ?? '').matchAll(/rel="(\w+)"/g)].map(([, name]) => name);

test.each([
  [10, ['first', 'prev', 'next', 'last']],
  [600, ['first', 'prev', 'next']],
  [900, ['prev', 'next']],
  [1900, ['next']],
  [4200, []],
])('with a query of %i bytes, Link has %j', async (length, expected) => {
  const view = await paginate(`/?page=2&q=${'x'.repeat(length)}`, counted());
  const headers = new Headers();
  view.setHeaders(headers);
  expect(relations(view.headers.Link)).toEqual(expected);
  expect(view.headers.Link.length).toBeLessThanOrEqual(2000);
  expect(headers.get('Link')).toBe(view.headers.Link || null);
  expect(view.links.last.url.length).toBeGreaterThan(length);
});

test("Link's targets are strict URLs with the same meaning", async () => {
  const view = await paginate('/a%?size[]=100%&q=%zz%41', counted());
  const [, next] = /<([^<]*)>; rel="next"/.exec(view.headers.Link);
  expect(next).toBe('/a%25?size%5B%5D=100%25&q=%25zz%41&page=2');
  const valuesOf = (url) => [...new URL(url, 'https://site.test').searchParams];
  expect(valuesOf(next)).toEqual(valuesOf(view.links.next.url));
});

test('setHeaders adds to what is there, once, and shares the room', async () => {
  const view = await paginate('/', counted());
  const preload = `</${'x'.repeat(1945)}>; rel="preload"`;
  const headers = new Headers({ Vary: 'Origin', Link: preload });
  view.setHeaders(headers);
  view.setHeaders(headers);
  expect(Object.fromEntries(headers)).toEqual({
    vary: 'Origin, X-Requested-With',
    link: `${preload}, </?page=2>; rel="next"`,
  });

  const uncached = new Headers({ Vary: '*' });
  view.setHeaders(uncached);
  expect(uncached.get('Vary')).toBe('*');
});

test.each([undefined, 'text', { has() {}, get() {}, set() {} }, new Response()])(
  'setHeaders refuses %o',
  async (target) => {
    const view = await paginate('/', counted());
    expect(() => view.setHeaders(target)).toThrow(InvalidOption);
  },
);
