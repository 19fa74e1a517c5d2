import { expect, test } from 'vitest';
import { startScriptedMember } from '../../http/member.js';
import { eventually, markAbovePoint, textOf, useBrowser } from './browser.js';

const open = useBrowser();

const CARDS = ':is(#gap-card, #reviews-card, #withdrawals-card):visible';
const cardsOf = (page) => eventually(async () => (await page.locator(CARDS).allInnerTexts()).map(inOneLine));
const inOneLine = (text) => text.replace(/\d\d:\d\d:\d\d/, 'TIME').replace(/\s+/g, ' ');

test('a stream with no bound and no withdrawal has no more cards, even at a limit', async () => {
  const member = await startScriptedMember();
  member.publish({ added: ['a', 'b'], removed: [], limited: true, settled: false });
  const page = await open(member.url);
  await textOf(page, '#lag').toBe('0');
  await cardsOf(page).toEqual([]);
  expect(await page.locator('#weight-chart .mark').count()).toBe(0);
});

test('a table shows its withdrawals and its wait for a review', async () => {
  const member = await startScriptedMember({}, { target: 0, share: 90 });
  member.publish({ settled: false }, { withdrawals: 1200, unsettledSince: Date.now() - 3_900_000 });
  const page = await open(member.url);
  const rest = ['Withdrawals 1,200 stored elements that were deleted, replaced or expired'];
  await cardsOf(page).toEqual(['Reviews unsettled 0 unsettled for 1 h 5 min', ...rest]);
  await textOf(page, '#problem').toContain('cover 90% of the items');

  member.publish({ added: [], removed: [] }, { withdrawals: 1200, reviews: 1 });
  await cardsOf(page).toEqual(['Reviews settled 1 no change waits for one', ...rest]);
  member.publish({ settled: false }, { withdrawals: 1200, reviews: 2 });
  await textOf(page, '#reviews-detail').toBe('a review cannot settle this answer');

  // A share of an emptied table comes to nothing.
  member.publish({ target: 0, value: 0, weight: 0, elements: [] });
  await textOf(page, '#value-detail').toBe('100% of the target, 0');
});

test('recent changes are the net ones between stable answers, with every id in full', async () => {
  const member = await startScriptedMember();
  const many = Array.from({ length: 40 }, (_, index) => `<b>${'long-'.repeat(30)}${index}</b>`);
  member.publish({ elements: ['a', 'b'], stable: true });
  member.publish({ elements: ['b', 'tried'], added: ['tried'], removed: ['a'] });
  member.publish({ elements: ['b', ...many], weight: 9, stable: true });
  const page = await open(member.url);
  const idsIn = (kind) => eventually(() => page.locator(`#changes .${kind} bdi`).allInnerTexts());
  await idsIn('added').toEqual(many);
  await idsIn('removed').toEqual(['a']);
  expect(await page.$eval('#changes', (list) => list.scrollWidth - list.clientWidth)).toBe(0);

  member.publish({ elements: many, weight: 7, stable: true });
  await idsIn('removed').toEqual(['b', 'a']);
  expect((await page.locator('#changes h3').allInnerTexts()).map(inOneLine)).toEqual([
    '+0 −1 at TIME, weight 9 → 7',
    '+40 −1 at TIME, weight 4 → 9',
  ]);
});

test('the lower bound is drawn under the weight while there is one, and the gap is rounded up', async () => {
  const member = await startScriptedMember({}, { target: 100, prove: true });
  member.publish({ weight: 185, timestamp: 1000 });
  const page = await open(member.url);
  await cardsOf(page).toEqual(['Gap to the optimum unknown no bound is proved at present']);

  member.publish({ weight: 175, lowerBound: 150, gap: 175 / 150 - 1, timestamp: 3000 });
  await cardsOf(page).toEqual(['Gap to the optimum ≤ 16.7% the optimum weighs at least 150']);
  await textOf(page, '#weight-key').toBe('lower bound 150');
  await markAbovePoint(page, '#weight-chart').toBeLessThan(-5);

  member.publish({ weight: 175, timestamp: 5000 });
  await eventually(() => page.isVisible('#weight-key')).toBe(false);
  member.publish({ weight: 175, lowerBound: 174.9999, gap: 175 / 174.9999 - 1, timestamp: 7000 });
  await textOf(page, '#gap').toBe('≤ 0.01%');
  await textOf(page, '#gap-detail').toBe('the optimum weighs at least 174.999');
  await textOf(page, '#weight-key').toBe('lower bound 174.999');
  expect((await page.getAttribute('#weight-chart .mark path', 'd')).match(/M/g)).toHaveLength(2);
  member.publish({ weight: 175, lowerBound: 175, gap: 0, timestamp: 9000 });
  await textOf(page, '#gap').toBe('optimal');
});

test('with a budget the upper bound is drawn over the value, and every card fits a phone', async () => {
  const member = await startScriptedMember({}, { budget: 8 });
  member.publish({ target: null, budget: 8, value: 80, stable: true });
  const change = { elements: ['x'.repeat(1000), 'y'.repeat(1000)], stable: true };
  member.publish({ ...change, target: null, budget: 8, value: 80, upperBound: 100, gap: 0.2 }, { withdrawals: 1 });
  const page = await open(member.url, { viewport: { width: 375, height: 700 } });
  await textOf(page, '#value-key').toBe('upper bound 100');
  await textOf(page, '#gap').toBe('≤ 20%');
  await markAbovePoint(page, '#value-chart').toBeGreaterThan(5);
  expect(await page.locator(CARDS).count()).toBe(3);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
});
