import { expect, test } from 'vitest';
import { startScriptedMember, WITH_DEMAND } from './member.js';

const scrape = async (member) => (await member.get('/metrics')).text();

/** A metric's values, by the label that it has beside `application`. */
async function series(member, name) {
  const samples = (await scrape(member)).matchAll(new RegExp(`^streamcover_${name}\\{(.*)\\} (\\S+)$`, 'gm'));
  const labelOf = (labels) => labels.replace(/,?application="depots",?/, '').replace(/^\w+="(.*)"$/, '$1');
  return Object.fromEntries([...samples].map(([, labels, value]) => [labelOf(labels), Number(value)]));
}

test('stored weight and guesses come first', async () => {
  const member = await startScriptedMember();
  member.publish({ storedWeight: 51.5, guesses: 12 });
  const samples = (await scrape(member)).split('\n').filter((line) => /^\w/.test(line));
  expect(samples.slice(0, 2)).toEqual([
    'streamcover_stored_weight{group="default",application="depots"} 51.5',
    'streamcover_guesses{group="default",application="depots"} 12',
  ]);
});

test("a group's gauges come from its owner alone, and go with the ownership", async () => {
  const member = await startScriptedMember();
  member.publish({ group: 'north', value: 80, status: 'approximate', limited: true });
  member.publish({ group: 'south' }, { owned: false });
  expect(await series(member, 'solution_value')).toEqual({ north: 80 });
  expect(await series(member, 'groups')).toEqual({ met: 0, approximate: 1, short: 0 });
  expect(await series(member, 'limited_groups')).toEqual({ '': 1 });
  expect(await series(member, 'solution_budget')).toEqual({});

  member.publish({ group: 'north' }, { owned: false });
  expect(await scrape(member)).not.toContain('group="');
});

test('before the first element only a solver reports zero', async () => {
  const member = await startScriptedMember();
  member.lags = [{ role: 'input', partition: 0, lag: 0 }];
  expect(await series(member, 'stored_weight')).toEqual({});
  member.lags.push({ role: 'candidates', partition: 0, lag: 0 });
  expect(await series(member, 'stored_weight')).toEqual({ '': 0 });
  expect(await series(member, 'guesses')).toEqual({ '': 0 });
});

test('groups past the bound share one series, and take no label from an older group', async () => {
  const member = await startScriptedMember({ maxGroupLabels: 2 });
  member.publish({ group: 'a' }, { owned: false });
  for (const group of ['y', 'z']) member.publish({ group });
  await scrape(member);
  member.publish({ group: 'a', timestamp: 9000 });
  for (let index = 0; index < 999; index++) member.publish({ group: `g${index}`, timestamp: index });
  expect(await series(member, 'stored_weight')).toEqual({ y: 10, z: 10, '(other)': 10_000 });
  expect(await series(member, 'solution_timestamp_seconds')).toMatchObject({ '(other)': 9 });
});

test('groups that share a label are as stable and as recent as the least of them', async () => {
  const member = await startScriptedMember({ maxGroupLabels: 1 });
  member.publish({ group: 'a', stable: false, asOf: null });
  member.publish({ group: 'b', stable: true, asOf: 7000 });
  member.publish({ group: 'c', stable: true, asOf: 9000 });
  expect(await series(member, 'solution_stable')).toEqual({ a: 0, '(other)': 1 });
  expect(await series(member, 'solution_as_of_timestamp_seconds')).toEqual({ '(other)': 7 });
  expect(await scrape(member)).not.toContain('streamcover_demand');
});

test('a demand from a topic has series of its own', async () => {
  const member = await startScriptedMember({ maxGroupLabels: 1 }, WITH_DEMAND);
  member.publish({ group: 'a', total: 130, unreachable: 5, estimate: 0.7 }, { demand: 40 });
  member.publish({ group: 'b', total: 100, unreachable: 0 }, { demand: 1 });
  member.publish({ group: 'c', total: 101, unreachable: null }, { demand: 2 });
  member.lags = [{ role: 'demand', partition: 2, lag: 6 }];
  member.events.emit('demandRead', { taken: 3, deadLettered: 1 });
  expect(await series(member, 'demand_entries')).toEqual({ a: 40, '(other)': 3 });
  expect(await series(member, 'demand_value')).toEqual({ a: 130, '(other)': 201 });
  expect(await series(member, 'demand_uncovered_value')).toEqual({ a: 30, '(other)': 1 });
  expect(await series(member, 'demand_unreachable_value')).toEqual({ a: 5 });
  expect(await series(member, 'demand_estimate')).toEqual({ a: 0.7 });
  expect(await series(member, 'demand_lag_records')).toEqual({ 2: 6 });
  expect(await series(member, 'demand_records_total')).toEqual({ taken: 3, 'dead-lettered': 1 });
});

test("a group's name stays inside its label", async () => {
  const member = await startScriptedMember();
  member.publish({ group: 'a"} 1\nforged{b="\\' });
  expect(await scrape(member)).toContain(String.raw`streamcover_guesses{group="a\"} 1\nforged{b=\"\\",application`);
});

test('counters start at zero and follow the events', async () => {
  const member = await startScriptedMember();
  expect(await series(member, 'input_records_total')).toEqual({ forwarded: 0, 'turned-down': 0, 'dead-lettered': 0 });
  member.events.emit('screened', { turnedDown: 7, forwarded: 2, deadLettered: 1 });
  member.events.emit('solved', { stored: 4, turnedDown: 5, deadLettered: 6 });
  member.events.emit('deadLetters', 'invalid-json', 3);
  member.events.emit('inputLost', 40);
  member.events.emit('read', 'review', 900);
  member.events.emit('rebalanced');
  member.events.emit('retried', 'fenced');
  member.events.emit('refreshed', 0.25);
  member.events.emit('committed', 0.5);
  expect(await series(member, 'input_records_total')).toEqual({ forwarded: 2, 'turned-down': 7, 'dead-lettered': 1 });
  expect(await series(member, 'candidates_total')).toEqual({ stored: 4, 'turned-down': 5, 'dead-lettered': 6 });
  expect(await series(member, 'dead_letters_total')).toMatchObject({ 'invalid-json': 3, 'null-value': 0 });
  expect(await series(member, 'input_bytes_total')).toMatchObject({ screen: 0, review: 900 });
  expect(await series(member, 'lost_records_total')).toEqual({ '': 40 });
  expect(await series(member, 'rebalances_total')).toEqual({ '': 1 });
  expect(await series(member, 'retries_total')).toEqual({ unavailable: 0, fenced: 1 });
  expect(await series(member, 'refresh_duration_seconds_sum')).toEqual({ '': 0.25 });
  expect(await series(member, 'commit_duration_seconds_sum')).toEqual({ '': 0.5 });
});

test("a partition's lag goes with the partition", async () => {
  const member = await startScriptedMember();
  member.lags = [
    { role: 'input', partition: 3, lag: 70 },
    { role: 'candidates', partition: 0, lag: 5 },
  ];
  expect(await series(member, 'input_lag_records')).toEqual({ 3: 70 });
  member.lags.shift();
  expect(await series(member, 'input_lag_records')).toEqual({});
  expect(await series(member, 'candidates_lag_records')).toEqual({ 0: 5 });
});

test('restore progress goes from 0 to 1, and stays there', async () => {
  const member = await startScriptedMember();
  const progress = [];
  for (const phase of ['starting', 'restoring', 'running']) {
    Object.assign(member.status, { phase, restore: { done: 30, remaining: 90 } });
    progress.push((await series(member, 'restore_progress_ratio'))['']);
  }
  expect(progress).toEqual([0, 0.25, 1]);
});

test('withdrawals, conflicts, rebuilds and reviews are counted from zero', async () => {
  const member = await startScriptedMember();
  const names = ['withdrawals_total', 'conflicts_total', 'rebuilds_total', 'review_records_total'];
  const all = () => Promise.all([...names, 'review_duration_seconds_sum'].map((name) => series(member, name)));
  expect((await all()).flatMap(Object.values)).toEqual(Array(9).fill(0));
  member.events.emit('withdrawn', 'deleted', 3);
  member.events.emit('withdrawn', 'expired', 2);
  member.events.emit('conflicts', 4);
  member.events.emit('rebuilt');
  member.events.emit('reviewed', { seconds: 90, records: 1000, forwarded: 30 });
  member.events.emit('reviewed', { seconds: 1, records: 0, forwarded: 5 });
  expect(await all()).toEqual([
    { deleted: 3, replaced: 0, expired: 2, missing: 0 },
    { '': 4 },
    { '': 1 },
    { forwarded: 35, 'turned-down': 970 },
    { '': 91 },
  ]);
});

test('a bound and a wait for a review have series only while they last', async () => {
  const member = await startScriptedMember();
  const optional = /^streamcover_(solution_(lower|upper|gap)|unsettled_timestamp|finished_reviews).*/gm;
  const shown = async () => (await scrape(member)).match(optional)?.map((line) => line.replace(/\{.*\}/, ''));
  member.publish();
  expect(await shown()).toBeUndefined();

  member.publish({ settled: false, lowerBound: 3.2, gap: 0.25 }, { unsettledSince: 7500 });
  expect(await shown()).toEqual([
    'streamcover_solution_lower_bound 3.2',
    'streamcover_solution_gap_ratio 0.25',
    'streamcover_unsettled_timestamp_seconds 7.5',
    'streamcover_finished_reviews 0',
  ]);
  expect(await series(member, 'unsettled_groups')).toEqual({ '': 1 });

  member.publish({}, { reviews: 1 });
  expect(await shown()).toEqual(['streamcover_finished_reviews 1']);
  expect(await series(member, 'unsettled_groups')).toEqual({ '': 0 });
});

test('the shared series has the widest gap and the longest wait, and a bound only if each group has one', async () => {
  const member = await startScriptedMember({ maxGroupLabels: 1 });
  member.publish({ group: 'own' });
  member.publish({ group: 'a', upperBound: 125, gap: 0.2 }, { unsettledSince: 9000 });
  member.publish({ group: 'b', upperBound: 200, gap: 0.5 }, { unsettledSince: 2000 });
  member.publish({ group: 'c', upperBound: 100, gap: 0 });
  expect(await series(member, 'solution_upper_bound')).toEqual({ '(other)': 425 });
  expect(await series(member, 'solution_gap_ratio')).toEqual({ '(other)': 0.5 });
  expect(await series(member, 'unsettled_timestamp_seconds')).toEqual({ '(other)': 2 });

  member.publish({ group: 'd' });
  expect(await series(member, 'solution_upper_bound')).toEqual({});
  expect(await series(member, 'solution_gap_ratio')).toEqual({});
});
