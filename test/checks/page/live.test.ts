import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { it } from '../../support/service.js';
import { downloaded, listedIds, stateOf, textOf, useBrowser } from './browser.js';

const open = useBrowser();

const MARKUP_GROUP = '</option><svg onload=alert(1)>&amp; #1';
const MARKUP_IDS = ['<img src=x onerror=alert(1)>', '</td><script>alert(2)</script>', '=1+1', 'Zürich, "HB"'];

it("a real member's page follows the stream, and shows markup as text", async ({ createApp }) => {
  const app = await createApp({ input: { groupBy: 'region' }, problem: { objective: 'coverage', target: 4 } });
  const member = await app.start();
  const page = await open(member.url);
  await stateOf(page).toBe('empty');

  await app.send([{ id: 'no items', region: 'north' }]);
  await textOf(page, '#banner').toContain('could not use 1 record.');

  await app.send([{ id: 'costly', weight: 90, items: [1, 2, 3, 4], region: 'north' }]);
  await listedIds(page).toEqual(['costly']);
  await app.send([{ id: 'cheap', weight: 7, items: [1, 2, 3, 4], region: 'north' }]);
  await listedIds(page).toEqual(['cheap']);
  expect(await page.textContent('#status')).toBe('target met');
  expect(await page.getAttribute('#weight-chart', 'aria-label')).toBe('The weight went from 90 to 7.');
  expect(await page.locator('#guesses tr').count()).toBeGreaterThan(0);

  await app.send(MARKUP_IDS.map((id, item) => ({ id, weight: 2.5, items: [item], region: MARKUP_GROUP })));
  await page.selectOption('#group', { value: MARKUP_GROUP });
  await listedIds(page).toEqual(MARKUP_IDS);
  expect(await page.locator('#elements td *, #group option *').count()).toBe(0);
  await page.reload();
  await listedIds(page).toEqual(MARKUP_IDS);

  await page.fill('#search', '<SCRIPT');
  await listedIds(page).toEqual([MARKUP_IDS[1]]);
  await textOf(page, '#chosen-count').toBe('1 of 4 elements');

  const csv = await downloaded(page, 'Download CSV');
  expect(csv.name).toMatch(/^[\w-]+\.csv$/);
  const rows = MARKUP_IDS.map((id) => ({ id: id.replace(/^=/, "'="), weight: '2.5' }));
  expect(parse(csv.content, { bom: true, columns: true })).toEqual(rows);
  const json = await downloaded(page, 'Download JSON');
  expect(JSON.parse(json.content)).toMatchObject([{ group: MARKUP_GROUP, weight: 10, elements: MARKUP_IDS }]);

  await member.kill();
  await stateOf(page).toBe('disconnected');
});
