import { Paginator } from 'pagewise';
import { paginate } from 'pagewise/web';
import { expect, test } from 'vitest';
import { onEngines } from '../support/databases.js';
import { counted, cursors, lazy } from '../support/views.js';

const info = async (page, paginator, options?) =>
  (await paginate(`/?page=${page}`, paginator, options)).showInfo();
const long = (options = {}) => counted(1234, { perPage: 20, ...options });

test.each([
  ['41–60 of 1,234', 3, long()],
  ['1,221–1,234 of 1,234', 62, long()],
  ['41–60 of 1,000+', 3, long({ count: { cap: 1000 } })],
  ['1,101–1,120 of 1,120+', 56, long({ count: { cap: 1000 } })],
  ['1,221–1,234 of 1,234', 62, long({ count: { cap: 1000 } })],
  ['41–60 of 1,200', 3, long({ count: 1200 })],
  ['41–60 of 60+', 3, long({ count: 50 })],
  ['1,221–1,234 of 1,234', 62, long({ count: 9000 })],
  ['11–20', 2, lazy()],
  ['41–45 of 45', 5, lazy()],
  ['11 of 11', 2, counted(11)],
  ['No results', 1, counted(0)],
  ['', '', cursors()],
])('showInfo says "%s"', async (expected, page, paginator) => {
  expect(await info(page, paginator)).toBe(expected);
});

test.each([
  ['de', '41–60 von 1.234'],
  ['de_DE', '41–60 von 1.234'],
  ['pt-BR,pt;q=0.9', '41–60 de 1.234'],
  ['zh', '第 41–60 条，共 1,234 条'],
  ['tlh', '41–60 of 1,234'],
  ['*', '41–60 of 1,234'],
])('in the locale %s', async (locale, expected) => {
  expect(await info(3, long(), { locale })).toBe(expected);
});

test('its label can be replaced, and stays text', async () => {
  const labels = { info: '{count} <users>: {range}' };
  expect(await info(3, long(), { labels })).toBe('1,234 &lt;users&gt;: 41–60');
});

onEngines(
  ({ db }) => {
    test('an estimate is called one', async () => {
      const query = db.fromRaw('generate_series(1, 50000) as n').orderBy('n');
      const paginator = new Paginator(query, { count: 'estimate', key: false });
      expect(await info(2, paginator)).toBe('11–20 of about 50,000');
    });
  },
  ['postgres'],
);
