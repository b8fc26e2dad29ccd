import { CursorPaginator, Paginator } from 'pagewise';
import { describe, expect, test } from 'vitest';
import { eventually, hasChromium, scrollToEnd, settle, useBrowser } from '../support/browser.js';
import { range } from '../support/oracle.js';
import { hold, rows, visitSite } from '../support/site.js';

const FILTERED = {
  options: '{ paginateOnScroll: true }',
  paginator(query) {
    const from = Number(query.get('from') ?? 1);
    return new CursorPaginator(range(from, from + 39));
  },
  whole: (view) => `
    <a id="filter" href="/?from=101" hx-get="/?from=101" hx-select="#list" hx-target="#list" hx-swap="outerHTML">Filter</a>
    <div id="list">${rows(view)}${view.showMore()}</div>`,
};

/** What a filter box does: it puts another list where this one was. */
const swap = (tab, url: string, how = 'innerHTML') =>
  tab.evaluate(
    async ([from, property]) => {
      const page = new DOMParser().parseFromString(await (await fetch(from)).text(), 'text/html');
      scrollTo(0, 0);
      document.querySelector('#list')[property] = page.querySelector('#list')[property];
    },
    [url, how],
  );

describe.runIf(hasChromium)('a list that is swapped in', () => {
  const open = useBrowser();

  async function scrolledTo(last: number, options = {}) {
    const site = await visitSite(open, { ...FILTERED, ...options });
    for (let end = 20; end <= last; end += 10) {
      await scrollToEnd(site.tab);
      await site.shows(end);
    }
    return site;
  }

  async function expectFreshList({ tab, shows }, first: number) {
    await shows(first + 9, first);
    await settle(tab);
    await shows(first + 9, first);
    await scrollToEnd(tab);
    await shows(first + 19, first);
  }

  const click = (tab) => tab.click('#filter');
  test.each([
    ['a script', {}, (tab) => swap(tab, '/?from=101')],
    [
      'a script, root and all',
      { options: '{ paginateOnScroll: true, root: "#list" }' },
      (tab) => swap(tab, '/?from=101', 'outerHTML'),
    ],
    ['htmx', { head: '<script src="/htmx.js"></script>' }, click],
    ['Turbo', { head: '<script src="/turbo.js"></script>' }, click],
  ])('by %s starts afresh, and scrolls on', async (_, options, filter) => {
    const site = await scrolledTo(30, options);
    await filter(site.tab);
    await expectFreshList(site, 101);
    expect(
      await site.tab.evaluate('performance.getEntriesByType("navigation")[0].name'),
    ).not.toContain('from');
  });

  test.each([30, 40])('starts afresh if it is the same list, which had %i rows', async (last) => {
    const site = await scrolledTo(last);
    await swap(site.tab, '/');
    await expectFreshList(site, 1);
  });

  test("does not take the old list's place when the module is started again", async () => {
    const site = await scrolledTo(30);
    await site.tab.evaluate('endless.destroy()');
    await swap(site.tab, '/?from=101');
    await site.tab.evaluate('void endlessPaginate({ paginateOnScroll: true })');
    await expectFreshList(site, 101);
  });

  test("gets none of the old list's rows that were on their way", async () => {
    const site = await scrolledTo(10, {
      options: '{ paginateOnScroll: true, contentSelector: "#list" }',
    });
    const release = hold(site);
    await scrollToEnd(site.tab);
    await eventually(() => site.requests).toHaveLength(1);
    await swap(site.tab, '/?from=101');
    release();
    await expectFreshList(site, 101);
    expect(await site.tab.locator('[aria-busy]').count()).toBe(0);
  });

  test("by Turbo's Back has the rows that it had, and no more", async () => {
    const site = await scrolledTo(30, { head: '<script src="/turbo.js"></script>' });
    await site.tab.click('#filter');
    await site.shows(110, 101);
    await site.tab.goBack();
    await site.shows(30);
    await settle(site.tab);
    expect(site.requests).toHaveLength(2);
    await scrollToEnd(site.tab);
    await site.shows(40);
  });

  test("keeps its place when another list's page has changed the address", async () => {
    const { tab, shown } = await visitSite(open, {
      params: ['a', 'b'],
      paginator: () => new Paginator(range(1, 100)),
      fragment: (view) =>
        rows(view) + (view.showMore().includes('key="a"') ? view.showPages() : view.showMore()),
    });
    await tab.click('.endless_more');
    await tab.click('nav a:text-is("3")');
    await eventually(shown).toEqual([...range(21, 30), ...range(1, 20)]);
    await tab.reload();
    await eventually(shown).toEqual([...range(21, 30), ...range(1, 20)]);
  });
});
