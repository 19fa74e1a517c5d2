import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { startScriptedMember } from '../../http/member.js';
import { downloaded, eventually, holdBack, listedIds, textOf, useBrowser } from './browser.js';

const open = useBrowser();

const groupsOf = (page) => eventually(() => page.locator('#groups a').allTextContents());
const firstGroupOf = (page) => textOf(page, '#groups a');

async function memberWithZones(count) {
  const member = await startScriptedMember();
  for (let zone = 1; zone <= count; zone++)
    member.publish({ group: `zone ${zone}`, weight: zone, elements: [`site ${zone}`] });
  return member;
}

test('among thousands of groups the page opens on the one that is short, and counts, filters and sorts', async () => {
  const member = await memberWithZones(3000);
  member.publish({ group: 'zone 2717', status: 'short', value: 60 });
  const page = await open(member.url);
  await firstGroupOf(page).toBe('zone 2717');
  expect(await page.textContent('#problem')).toBe(
    'In each group, which elements cover 100 items, for the least weight?',
  );
  expect(await page.textContent('#verdict')).toContain('1 of 3,000 groups misses its target.');
  expect(await page.locator('#filters button').allTextContents()).toEqual(['all 3,000', 'short 1', 'met 2,999']);

  await page.getByRole('button', { name: 'Weight' }).press('Enter');
  await firstGroupOf(page).toBe('zone 1');
  await page.keyboard.press('Enter');
  await firstGroupOf(page).toBe('zone 3000');
  await page.fill('#groups-search', 'zone 7');
  await firstGroupOf(page).toBe('zone 7');
  await page.fill('#groups-search', '');

  await page.getByRole('button', { name: 'short 1' }).click();
  await groupsOf(page).toEqual(['zone 2717']);
  await page.focus('#groups a');
  member.publish({ group: 'zone 9', status: 'short', weight: 9 });
  await groupsOf(page).toEqual(['zone 9', 'zone 2717']);
  // The focus has stayed on its group, though the table was drawn again.
  await page.keyboard.press('Enter');
  await textOf(page, '#value').toBe('60');
  expect(await page.textContent('#group')).toBe('zone 2717');
  expect(await page.evaluate('document.activeElement.id')).toBe('problem');
});

test.each([1, 3])('with %i groups, a link to an unknown one shows no other, until it has a solution', async (count) => {
  const member = await memberWithZones(count);
  const page = await open(`${member.url}/#group=<i>zone</i>`);
  await textOf(page, '#notice-text').toBe('No group named “<i>zone</i>” has a solution.');
  expect(await page.isVisible('#answer')).toBe(false);
  member.publish({ group: '<i>zone</i>', elements: ['late'] });
  await listedIds(page).toEqual(['late']);
});

test("on a slow link no group's name stands above another's figures, and a download is of what is shown", async () => {
  const member = await memberWithZones(3);
  const page = await open(`${member.url}/#group=zone+1`);
  await listedIds(page).toEqual(['site 1']);
  const goTo = (zone) => page.evaluate(`location.hash = 'group=zone+${zone}'`);

  const release = await holdBack(page, /answer\?group=zone\+2/);
  await Promise.all([page.waitForRequest(/answer\?group=zone\+2/), goTo(2)]);
  expect(await page.textContent('#group')).toBe('zone 2');
  expect(await page.isVisible('#answer')).toBe(false);

  await goTo(3);
  await listedIds(page).toEqual(['site 3']);
  await Promise.all([
    page.waitForEvent('requestfinished', (request) => request.url().includes('answer?group=zone+2')),
    release(),
  ]);
  const [csv, json] = [await downloaded(page, 'Download CSV'), await downloaded(page, 'Download JSON')];
  expect([csv.name, parse(csv.content, { bom: true })[1][0]]).toEqual(['depots-zone_3.csv', 'site 3']);
  expect([json.name, JSON.parse(json.content)[0].group]).toEqual(['depots-zone_3.json', 'zone 3']);
  expect([await page.textContent('#group'), await page.textContent('#weight')]).toEqual(['zone 3', '3']);
});
