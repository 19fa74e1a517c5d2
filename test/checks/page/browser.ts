import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findTool } from '../tools.js';

const PATIENCE_MS = 60_000;

/** Retries an assertion, since the page changes in its own time. */
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS });

export const stateOf = (page) => eventually(() => page.getAttribute('body', 'data-state'));
export const textOf = (page, selector) => eventually(() => page.textContent(selector));
export const listedIds = (page) => eventually(() => page.locator('#elements .id').allTextContents());

export const rowsOf = (page, list) =>
  eventually(() =>
    page.$$eval(`${list} tbody tr`, (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))),
  );

/** By how many pixels a chart's dashed line lies above its last point. */
export const markAbovePoint = (page, chart) =>
  eventually(() =>
    page.$eval(chart, (node) => {
      const [point, mark] = ['.point', '.mark'].map((part) => node.querySelector(part).getBoundingClientRect());
      return point.y + point.height / 2 - (mark.y + mark.height / 2);
    }),
  );

/** Holds back the requests that match until the function that it returns is called, as a slow link would. */
export async function holdBack(page, pattern) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(button).click()]);
  const content = Buffer.concat(await (await download.createReadStream()).toArray());
  return { name: download.suggestedFilename(), content };
}

/** Gives a file's tests `open(url)`. A test fails if its page throws, breaks its policy or asks for what is not its own. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findTool('chromium'), args: ['--disable-quic'] });
  });
  afterAll(() => browser?.close());

  return async function open(url, options = {}) {
    const page = await browser.newPage(options);
    const faults = [];
    const isOwn = (asked) =>
      url.startsWith('file:')
        ? asked.split('#')[0] === url.split('#')[0]
        : new URL(asked).origin === new URL(url).origin;
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`));
    page.on('request', (request) => isOwn(request.url()) || faults.push(request.url()));
    page.on('console', (message) => {
      // Locked and disconnected pages get failed requests, rightly.
      const isExpected = /status of (401|503)|net::ERR_(CONNECTION|EMPTY_RESPONSE)/.test(message.text());
      if (message.type() === 'error' && !isExpected) faults.push(message.text());
    });
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}
