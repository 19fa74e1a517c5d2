import { expect, test } from 'vitest';
import { startScriptedMember, TOKEN } from '../../http/member.js';
import { eventually, holdBack, listedIds, markAbovePoint, stateOf, textOf, useBrowser } from './browser.js';

// A real member passes through these states too quickly to be caught in each, so here the test sets them.
const open = useBrowser();

test('the page follows a member from its restore, through an outage, to its end and its return', async () => {
  const member = await startScriptedMember();
  Object.assign(member.status, { phase: 'restoring', restore: { done: 40, remaining: 60 } });
  const page = await open(member.url);
  await stateOf(page).toBe('restoring');
  await textOf(page, '#notice').toContain('40% of the saved state');

  member.status.phase = 'running';
  await stateOf(page).toBe('empty');
  await textOf(page, '#notice').toContain('No elements yet');

  member.publish({ status: 'short', value: 99.99 });
  await stateOf(page).toBe('live');
  await textOf(page, '#value-detail').toBe('99.9% of the target, 100');
  expect(await page.isVisible('#trail')).toBe(false);

  member.status.outage = 'the <b>registry</b> does not answer';
  await stateOf(page).toBe('waiting');
  await textOf(page, '#banner').toContain(member.status.outage);

  await member.close();
  await stateOf(page).toBe('disconnected');
  await textOf(page, '#banner').toContain('may be out of date');
  expect(await page.isVisible('#value')).toBe(true);

  const restarted = await startScriptedMember({ port: Number(new URL(member.url).port) });
  restarted.publish({ group: 'north', elements: ['back'] });
  await listedIds(page).toEqual(['back']);
  await stateOf(page).toBe('live');
  expect(await page.isVisible('#banner')).toBe(false);
});

test('an answer that may be stale is marked with its time, and what is unknown is not zero', async () => {
  const member = await startScriptedMember();
  member.status.phase = 'joining';
  member.freshness.waiting = null;
  member.publish({ asOf: Date.UTC(2020, 2, 4, 5, 6, 7) });
  const page = await open(member.url, { timezoneId: 'UTC' });
  await textOf(page, '#as-of').toBe(' · as of 4 Mar 2020 05:06:07');
  const shows = async (state, lag, doubt) => {
    await textOf(page, '#stale').toBe(doubt && `This may be out of date: ${doubt}.`);
    expect([await page.textContent('#connection'), await page.textContent('#lag')]).toEqual([state, lag]);
  };
  await shows('Joining', 'unknown', 'this member has yet to take up its share of the work');
  member.status.phase = 'running';
  member.freshness.waiting = 1;
  await shows('Catching up', '1', '1 record is waiting');
  member.freshness = { waiting: null, silentMs: 9000 };
  await shows('Waiting', 'unknown', 'Kafka has not answered for 9 s');
  member.freshness = { waiting: 0, silentMs: null };
  await shows('Live', '0', '');

  const release = await holdBack(page, /page\/answer/);
  member.publish({ elements: ['newer'] });
  await shows('Updating', '0', 'a newer one is on its way to this page');
  release();
  await listedIds(page).toEqual(['newer']);
  await shows('Live', '0', '');
});

test('a search for 7 among the ids 1 to 4,000 gives 7 first, and the rest can all be reached', async () => {
  const member = await startScriptedMember();
  member.publish({ elements: Array.from({ length: 4000 }, (_, index) => String(4000 - index)) });
  const page = await open(member.url);
  await page.fill('#search', '7');
  await textOf(page, '#elements .id').toBe('7');
  await textOf(page, '#chosen-count').toBe('1,084 of 4,000 elements');
  while (await page.isVisible('#elements .more')) await page.press('#elements .more', 'Enter');
  expect(await page.locator('#elements .id').count()).toBe(1084);
});

test('with a token, the page shows nothing until it is given', async () => {
  const member = await startScriptedMember({ token: TOKEN });
  member.publish({ elements: ['private-id'] });
  const page = await open(member.url);
  await stateOf(page).toBe('locked');
  const enter = async (token) => (await page.fill('#token', token), page.press('#token', 'Enter'));

  await enter('not the token ✗');
  await textOf(page, '#notice').toContain('not right');
  expect(await page.content()).not.toMatch(/private-id|depots/);

  await enter(` ${TOKEN} `);
  await listedIds(page).toEqual(['private-id']);
  expect(page.url()).not.toContain(TOKEN);
  await page.reload();
  await stateOf(page).toBe('live');
});

test('the table of guesses shows how full each guess is, from the highest down', async () => {
  const member = await startScriptedMember();
  const guess = { elements: 3, value: 40, closed: false };
  member.guesses = [
    { ...guess, guess: 1.3, fullness: 1, closed: true },
    { ...guess, guess: 1690, fullness: 0.25 },
    { ...guess, guess: Infinity, fullness: 0 },
  ];
  member.publish({ limited: true, notes: ['A <i>limit</i> was hit.'] });
  const page = await open(member.url);
  await eventually(async () =>
    (await page.locator('#guesses tbody tr').allInnerTexts()).map((row) => row.split(/\s+/)),
  ).toEqual([
    ['∞', '0%', '3', '40'],
    ['1,690', '25%', '3', '40'],
    ['1.3', 'full', '3', '40'],
  ]);
  expect(await page.isVisible('#limited')).toBe(true);
  expect(await page.textContent('#notes li')).toBe('A <i>limit</i> was hit.');
});

test('the value is plotted against the target, and the weight against a budget', async () => {
  const member = await startScriptedMember();
  member.publish({ value: 20, timestamp: 1000 });
  member.publish({ value: 100, timestamp: 9000 });
  const page = await open(member.url);
  await eventually(() => page.getAttribute('#value-chart', 'aria-label')).toBe('The value went from 20 to 100.');
  await markAbovePoint(page, '#value-chart').toBeCloseTo(0, 0);

  member.publish({ target: null, budget: 8, weight: 6 });
  await textOf(page, '#weight-key').toBe('budget 8');
  await textOf(page, '#weight-detail').toBe('75% of the budget, 8');
  expect(await page.locator('#value-chart .mark').count()).toBe(0);
});

test('extreme figures and long names fit a phone', async () => {
  const member = await startScriptedMember();
  for (const [group, value, weight] of [
    ['a'.repeat(256), 0, 0],
    ['b', -5, 1e-300],
    ['c', 1e300, 123456789012.5],
  ]) {
    member.publish({ group, value, weight, elements: ['x'.repeat(1000)] });
  }
  const page = await open(member.url, { viewport: { width: 375, height: 700 } });
  for (const [index, weight] of ['0', '1.00e-300', '123,456,789,013'].entries()) {
    await page.locator('#groups a').nth(index).click();
    await textOf(page, '#weight').toBe(weight);
    expect(await page.content()).not.toMatch(/NaN|Infinity|undefined/);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    await page.click('#all-groups');
    await page.waitForSelector('#groups a');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  }
});
