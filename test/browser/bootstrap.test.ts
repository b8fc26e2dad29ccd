import { Paginator } from 'pagewise';
import { describe, expect, test } from 'vitest';
import { expectAccessible, hasChromium, useBrowser } from '../support/browser.js';
import { range } from '../support/oracle.js';
import { rows, visitSite } from '../support/site.js';

const BOOTSTRAP = '<link rel="stylesheet" href="/bootstrap.css"><script src="/jquery.js"></script>';

describe.runIf(hasChromium)('under Bootstrap', () => {
  const open = useBrowser();

  test('page links are its buttons, fit a phone, and load by Ajax', async () => {
    const fragment = (view) => rows(view) + view.showPages({ theme: 'bootstrap' });
    const { tab, shows, requests } = await visitSite(open, {
      head: BOOTSTRAP,
      paginator: () => new Paginator(range(1, 1000)),
      paging: { startPage: 50 },
      fragment,
      whole: (view) =>
        `<main><h1>Rows</h1><div class="endless_page_template">${fragment(view)}</div></main>`,
    });
    await tab.setViewportSize({ width: 375, height: 667 });
    await tab.click('nav a:text-is("51")');
    await shows(510, 501);
    expect(requests).toHaveLength(1);
    const colour = await tab
      .locator('[aria-current]')
      .evaluate((span) => getComputedStyle(span).backgroundColor);
    expect(colour).toBe('rgb(13, 110, 253)');
    expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(375);
    await expectAccessible(tab);
  });

  test.each([
    ['the theme', '', { theme: 'bootstrap' }],
    ['our style sheet', '<link rel="stylesheet" href="/style.css">', {}],
  ])('with %s, jQuery can show the loading text', async (_, link, options) => {
    const { tab } = await visitSite(open, {
      head: BOOTSTRAP + link,
      fragment: (view) => view.showMore(options),
    });
    const isShown = () => tab.locator('.endless_loading').isVisible();
    expect(await isShown()).toBe(false);
    await tab.evaluate('void $(".endless_loading").show()');
    expect(await isShown()).toBe(true);
  });
});
