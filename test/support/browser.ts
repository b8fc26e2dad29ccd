import axe from 'axe-core';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, inject, onTestFinished } from 'vitest';

export const hasChromium = Boolean(inject('chromium'));

/** Gives the function that opens a tab, in which any uncaught error fails the test. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: inject('chromium'),
      args: ['--disable-back-forward-cache', '--disable-background-networking', '--disable-quic'],
    });
  });
  afterAll(() => browser.close());

  return async (url: string, options = {}) => {
    const tab = await browser.newPage({ viewport: { width: 900, height: 600 }, ...options });
    const errors = [];
    tab.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await tab.close();
      expect(errors).toEqual([]);
    });
    await tab.goto(url);
    return tab;
  };
}

export const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 25 });

/** Waits until observers have reported, and any request that they caused has begun. */
export const settle = (tab) =>
  tab.evaluate(async () => {
    for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
  });

export const scrollToEnd = (tab) => tab.evaluate(() => scrollTo(0, document.body.scrollHeight));

export async function expectAccessible(tab, options = {}) {
  await tab.evaluate(axe.source);
  const { violations } = await tab.evaluate((given) => window.axe.run(given), options);
  expect(violations.map(({ id, nodes }) => [id, nodes[0].html])).toEqual([]);
}
