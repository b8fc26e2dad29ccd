// The recipes, as their pages have them, on the package as `npm pack` makes it.
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InfiniteQueryObserver, QueryClient } from '@tanstack/query-core';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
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
import { freePort } from './support/processes.js';

// Inside the project, so that the recipes find their other imports.
const FOLDER = resolve('.data/recipes');

beforeAll(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  // Without its scripts, which would build `dist` anew under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const path of manifest.files) cpSync(path, `${FOLDER}/source/${path}`, { recursive: true });
  writeFileSync(`${FOLDER}/source/package.json`, JSON.stringify(manifest));
  writeFileSync(`${FOLDER}/package.json`, '{ "type": "module" }');
  const install = `npm install --offline --no-audit --no-fund ./${manifest.name}-${manifest.version}.tgz`;
  execSync(`npm pack ./source && ${install}`, { cwd: FOLDER, stdio: 'pipe' });

  const css = 'node_modules/bootstrap/dist/css/bootstrap.css';
  cpSync(css, `${FOLDER}/${css}`);
  for (const { name, code } of blocks) writeFileSync(`${FOLDER}/${name}`, code);
});

/** Starts a recipe, and gives its address. */
async function start(name: string) {
  const port = await freePort();
  const server = spawn(process.execPath, ['--import', 'tsx', name], {
    cwd: FOLDER,
    env: { ...process.env, PORT: String(port) },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  server.stderr.on('data', (chunk) => {
    log += chunk;
  });
  const exited = once(server, 'exit');
  onTestFinished(async () => void (server.kill() && (await exited)));
  const origin = `http://127.0.0.1:${port}`;
  const state = () =>
    fetch(`${origin}/nothing`).then(
      ({ status }) => status,
      () => log,
    );
  await expect.poll(state, { timeout: 60_000 }).toBe(404);
  return origin;
}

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
