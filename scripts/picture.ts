// Takes the README's picture of the live page. Run `npm run demo -- --keep`, and give this the address that it prints.
import { writeFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { findTool } from '../test/checks/tools.js';

const PICTURE = new URL('../docs/images/live-page.webp', import.meta.url);
const WIDTH = 1200;

const url = process.argv[2];
if (url === undefined) {
  console.error('Usage: npx tsx scripts/picture.ts URL');
  process.exit(2);
}

const browser = await chromium.launch({ executablePath: findTool('chromium') });
try {
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 1200 } });
  await page.goto(url);
  await page.waitForSelector('[data-state=live] #map');
  const map = (await page.locator('#map-card').boundingBox())!;
  const clip = { x: 0, y: 0, width: WIDTH, height: map.y + map.height + 12, scale: 1 };
  // As a PNG, so many dots take three times the bytes.
  const session = await page.context().newCDPSession(page);
  const { data } = await session.send('Page.captureScreenshot', { format: 'webp', quality: 80, clip });
  writeFileSync(PICTURE, Buffer.from(data, 'base64'));
} finally {
  await browser.close();
}
