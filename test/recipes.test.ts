// The recipes, as their pages have them, on the package as `npm pack` makes it.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import {
  InMemorySpanExporter,
  NodeTracerProvider,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-node';
import { InfiniteQueryObserver, QueryClient } from '@tanstack/query-core';
import { LazyPaginator } from 'pagewise';
import { beforeAll, describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import {
  eventually,
  expectAccessible,
  hasChromium,
  scrollToEnd,
  settle,
  useBrowser,
} from './support/browser.js';
import { blocks } from './support/docs.js';
import { ids, range } from './support/oracle.js';
import { installPacked, startServer } from './support/recipes.js';
import { serve } from './support/serve.js';

// Inside the project, so that the recipes find their other imports.
const FOLDER = resolve('.data/recipes');

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/package.json`, '{ "type": "module" }');
  installPacked(FOLDER);

  const css = 'node_modules/bootstrap/dist/css/bootstrap.css';
  cpSync(css, `${FOLDER}/${css}`);
  for (const { name, code } of blocks) writeFileSync(`${FOLDER}/${name}`, code);
});

const start = (name: string) => startServer(FOLDER, ['--import', 'tsx', name]);
const json = async (url: string) => (await fetch(url)).json();

test('the JSON API sorts, takes its own cursors, and refuses another sort', async () => {
  const url = `${await start('api.ts')}/posts?sort=-likes,author&size=2`;
  const response = await fetch(url);
  const first = await response.json();
  const second = await json(`${url}&after=${first.nextCursor}`);
  expect(ids([...first.items, ...second.items])).toEqual([57, 207, 357, 507]);
  expect((await json(`${url}&before=${second.previousCursor}`)).items).toEqual(first.items);
  expect(response.headers.get('Link')).toContain(`<${url}&after=${first.nextCursor}>; rel="next"`);
  const refusal = await fetch(url.replace('likes', 'text'));
  expect(refusal.status).toBe(400);
  expect((await refusal.json()).message).toContain('Allowed: id, author, likes');
});

test("TanStack Query's infinite query walks it to its end", async () => {
  const { postsQuery } = await import(`${FOLDER}/client.ts`);
  const options = postsQuery(`${await start('api.ts')}/posts?size=100`);
  const observer = new InfiniteQueryObserver(new QueryClient(), options);
  let result = await observer.refetch();
  while (result.hasNextPage) result = await observer.fetchNextPage({ throwOnError: true });
  expect(ids(result.data.pages.flatMap(({ items }) => items))).toEqual(range(1, 1234).reverse());
  expect(result.hasPreviousPage).toBe(false);
});

describe('in production', () => {
  test('statements are logged and traced, and a deep page is refused before any', async () => {
    const exporter = new InMemorySpanExporter();
    new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
    vi.stubEnv('SLOW_MS', '0');
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const { app } = await import(`${FOLDER}/production.ts`);
    const { db } = await import(`${FOLDER}/setup.ts`);
    const { origin, close } = await serve(app);
    onTestFinished(() => Promise.all([close(), db.destroy(), warn.mockRestore()]));

    expect((await fetch(`${origin}/posts?page=99999999`)).status).toBe(400);
    expect(exporter.getFinishedSpans()).toEqual([]);
    expect(await json(`${origin}/posts?page=100`)).toMatchObject({
      hasNext: true,
      links: { next: null },
    });
    expect(exporter.getFinishedSpans().at(-1)).toMatchObject({
      name: 'page rows',
      attributes: { 'pagewise.strategy': 'plain' },
    });
    expect(warn).toHaveBeenCalledWith(
      'Slow statement',
      expect.objectContaining({ purpose: 'count' }),
    );
  });

  test('the database stops a statement at its time limit', async () => {
    const db = (await import(`${FOLDER}/limited.ts`)).connect(inject('postgresUrl'), 200);
    onTestFinished(() => db.destroy());
    const page = new LazyPaginator(db.select(db.raw('pg_sleep(60)')), { key: false }).page(1);
    await expect(page).rejects.toMatchObject({ code: '57014' });
  });
});

const node = (...args: string[]) =>
  promisify(execFile)(process.execPath, args, {
    cwd: FOLDER,
    env: { PATH: process.env.PATH, NO_COLOR: '1', DATABASE_URL: inject('postgresUrl') },
  });

test("a list's test passes on SQLite and PostgreSQL", async () => {
  writeFileSync(`${FOLDER}/vitest.config.js`, 'export default {};');
  const { stdout } = await node(resolve('node_modules/vitest/vitest.mjs'), 'run');
  expect(stdout).toMatch(/Tests +2 passed \(2\)/);
});

test("a list's measurement prints its table, and the index that it lacks", async () => {
  const { stdout } = await node('--import', 'tsx', 'measure.ts');
  expect(stdout).toMatch(/^1,234 rows.*\ncursor +62 .*Suggested: create index/s);
});

describe.runIf(hasChromium)('in Chromium', () => {
  const open = useBrowser();

  test('the admin table pages and sorts', async () => {
    const origin = await start('admin.ts');
    const tab = await open(origin);
    await tab.click('.page-link:text-is("3")');
    await tab.waitForSelector('p:text-is("41–60 of 1,234")');
    await expectAccessible(tab);
    await tab.click('th a:text-is("id")');
    await tab.waitForSelector('p:text-is("1–20 of 1,234")');
    expect([tab.url(), await tab.locator('td').first().textContent()]).toEqual([
      `${origin}/?sort=-id`,
      '1234',
    ]);
    expect((await fetch(`${origin}/?sort=text`)).status).toBe(400);
  });

  const numbers = async (tab) =>
    (await tab.locator('p').allTextContents()).map((text) => Number(/\d+$/.exec(text)));
  const isInView = (tab, text: string) =>
    tab.locator(`p:text("${text}")`).evaluate((row) => {
      const [own, box] = [row, row.closest('section')].map((one) => one.getBoundingClientRect());
      return own.bottom > box.top && own.top < box.bottom;
    });
  const scrollBox = (tab, by: number) =>
    tab.locator('section').evaluate((box, top) => box.scrollBy(0, top), by);

  test('the chat opens at its end, and loads upwards', async () => {
    const tab = await open(await start('chat.ts'));
    await settle(tab);
    expect([await numbers(tab), await isInView(tab, 'Post 1234')]).toEqual([
      range(1205, 1234),
      true,
    ]);
    await scrollBox(tab, -1e6);
    await eventually(() => numbers(tab)).toEqual(range(1175, 1234));
    expect(await isInView(tab, 'Post 1205')).toBe(true);
    await expectAccessible(tab);
  });

  test('the chat opens at a message, and grows both ways', async () => {
    const tab = await open(`${await start('chat.ts')}/?at=500`);
    await eventually(() => isInView(tab, 'Post 500')).toBe(true);
    await scrollBox(tab, -1e6);
    await eventually(async () => (await numbers(tab))[0]).toBeLessThan(470);
    await scrollBox(tab, 1e6);
    await eventually(async () => (await numbers(tab)).at(-1)).toBeGreaterThan(530);
    const shown = await numbers(tab);
    expect(shown).toEqual(range(shown[0], shown.at(-1)));
  });

  test('the feed scrolls through full pages, and polls', async () => {
    const origin = await start('feed.ts');
    const tab = await open(origin);
    await scrollToEnd(tab);
    const visible = range(1, 1234)
      .reverse()
      .filter((id) => id % 3 !== 1);
    await eventually(() => numbers(tab)).toEqual(visible.slice(0, 60));
    await expectAccessible(tab);

    const since = await tab.locator('main').getAttribute('data-since');
    expect(await json(`${origin}/new?since=${since}`)).toMatchObject({ posts: [], hasMore: false });
    const third = new URL(
      await tab.locator('.endless_more').evaluate((a) => a.href),
    ).searchParams.get('page');
    const behind = await json(`${origin}/new?since=${third}`);
    expect([behind.posts.length, behind.hasMore]).toEqual([30, true]);
  });
});
