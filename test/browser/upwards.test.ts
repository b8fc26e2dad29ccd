import { CursorPaginator, LazyPaginator } from 'pagewise';
import { describe, expect, test } from 'vitest';
import {
  eventually,
  expectAccessible,
  hasChromium,
  settle,
  useBrowser,
} from '../support/browser.js';
import { range } from '../support/oracle.js';
import { hold, rows, visitSite } from '../support/site.js';

const UP = { direction: 'previous' };
const bothWays = (view) => view.showMore(UP) + rows(view) + view.showMore();
const numbered = range(1, 100).map((n) => ({ n }));
const atRow = (Kind = CursorPaginator) => ({
  paginator: () => new Kind(numbered, { transform: (found) => found.map(({ n }) => n) }),
  paging: { startWith: { n: 55 } },
  fragment: bothWays,
});
const topOf = async (tab, n: number) => Math.round((await tab.locator(`#row${n}`).boundingBox()).y);

const box =
  (style = '') =>
  (view) =>
    `<div id="box" style="height: 300px; overflow: auto; ${style}"><div>${bothWays(view)}</div></div>
   <div style="height: 2000px"></div>`;
const LAYOUTS = {
  'the window': { whole: (view) => `<main><h1>Chat</h1>${bothWays(view)}</main>` },
  'the window, with no anchoring and a smooth scroll': {
    head: '<style>* { overflow-anchor: none; scroll-behavior: smooth } body { height: 100vh; overflow-x: hidden }</style>',
  },
  'a scroll box': { whole: box() },
  'a scroll box that starts at its end': {
    whole: box('display: flex; flex-direction: column-reverse'),
  },
  'a table in a wrapper that scrolls sideways': {
    fragment: (view) =>
      view.showMore({ ...UP, colspan: 1 }) +
      view.items.map((n) => `<tr class="row"><td><a id="row${n}">${n}</a></td></tr>`).join('') +
      view.showMore({ colspan: 1 }),
    whole: (view) =>
      `<div style="overflow-x: auto"><table><tbody>${LAYOUTS['a table in a wrapper that scrolls sideways'].fragment(view)}</tbody></table></div>`,
  },
  'a ul, with the links in the header': {
    options: '{ contentSelector: "ul" }',
    fragment: (view) => rows(view, 'li'),
    whole: (view) =>
      `<ul></ul>${view.showMore(UP)}<ul>${rows(view, 'li')}</ul>${view.showMore()}<ul></ul>`,
  },
};

describe.runIf(hasChromium)('loading upwards', () => {
  const open = useBrowser();

  test.each(Object.entries(LAYOUTS))(
    'the row being read does not move in %s',
    async (_, layout) => {
      const site = await visitSite(open, {
        ...atRow(),
        head: '<link rel="stylesheet" href="/style.css">',
        ...layout,
      });
      const { tab } = site;
      const [first, last] = [(await site.shown())[0], (await site.shown()).at(-1)];

      for (const [link, row, shown] of [
        ['.endless_previous', first, [last, first - 10]],
        ['.endless_previous', first - 10, [last, first - 20]],
        ['.endless_more:not(.endless_previous)', last, [last + 10, first - 20]],
      ]) {
        await tab
          .locator(link)
          .evaluate((a) => a.scrollIntoView({ behavior: 'instant', block: 'nearest' }));
        const top = await topOf(tab, row);
        const release = hold(site);
        await tab.locator(link).evaluate((a) => a.click());
        await settle(tab);
        expect(await topOf(tab, row)).toBe(top);
        release();
        await site.shows(...shown);
        await settle(tab);
        expect(await topOf(tab, row)).toBe(top);
      }
      expect(await tab.locator('.endless_container').count()).toBe(2);
    },
  );

  test('from its end, a list is scrolled up to its first row, a page at a time', async () => {
    const { tab, shows, requests } = await visitSite(open, {
      ...LAYOUTS['a scroll box that starts at its end'],
      options: '{ paginateOnScroll: true, paginateOnScrollMargin: 100 }',
      paginator: () => new CursorPaginator(range(1, 35)),
      params: [{ after: 'after', before: 'before' }],
      paging: { startPage: -1 },
      fragment: bothWays,
    });
    await settle(tab);
    await shows(35, 26);
    for (const [shown, first] of [
      [26, 16],
      [16, 6],
      [6, 1],
    ]) {
      const top = await tab.evaluate(
        `box.scrollTop = -1e6, Math.round(row${shown}.getBoundingClientRect().y)`,
      );
      await shows(35, first);
      await settle(tab);
      expect(await topOf(tab, shown)).toBe(top);
    }
    expect([requests.length, await tab.locator('.endless_container').count()]).toEqual([3, 0]);
  });

  test('a short list in a box does not scroll the window', async () => {
    const { tab, shows } = await visitSite(open, {
      ...atRow(LazyPaginator),
      whole: box('height: 2500px'),
    });
    await tab.click('.endless_previous');
    await shows(60, 41);
    expect(await tab.evaluate('scrollY')).toBe(0);
  });

  test('the focus moves to the nearest new row, and axe passes', async () => {
    const { tab, shows } = await visitSite(open, {
      ...atRow(LazyPaginator),
      ...LAYOUTS['the window'],
    });
    await tab.locator('.endless_previous').press('Enter');
    await shows(60, 41);
    expect(await tab.evaluate('document.activeElement.textContent')).toBe('50');
    await expectAccessible(tab);
  });

  test.each([
    [41, 70],
    [51, 80],
  ])('Back brings rows %i to %i back, at the same spot', async (first, last) => {
    const { tab, shows } = await visitSite(open, {
      ...atRow(LazyPaginator),
      options: '{ paginateOnScroll: window.name === "back" }',
    });
    if (first < 51) await tab.click('.endless_previous');
    for (let end = 70; end <= last; end += 10) {
      await tab.click('.endless_more:not(.endless_previous)');
      await shows(end, first);
    }
    await tab.evaluate('row62.scrollIntoView(), window.name = "back"');
    await tab.click('#row62');
    await tab.waitForSelector('h1');
    await tab.goBack();
    await shows(last, first);
    await eventually(() => topOf(tab, 62)).toBe(0);
  });
});
