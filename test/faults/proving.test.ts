import { expect } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { readSolutions } from '../support/checker.js';
import { provedSolution } from '../support/proving.js';
import { it } from '../support/service.js';

const TRIPS = 300;
const DUTIES = 16_000;

// Each trip has a fare, and no duty weighs less than the fares of its trips. So no cover weighs less than all the
// fares, and duties that weigh just their fares and serve each trip once are an optimum.
const fareOf = (trip) => 10 + ((trip * 7) % 11);
const faresOf = (trips) => trips.reduce((sum, trip) => sum + fareOf(trip), 0);
const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));
const OPTIMUM = faresOf(listOf(TRIPS, (trip) => trip));

/** As in crew scheduling, a duty serves a few trips that are near in time. The optimum's duties come last. */
function duties() {
  const random = createRandom(1);
  const planted = listOf(TRIPS / 4, (block) => listOf(4, (at) => 4 * block + at));
  const decoys = listOf(DUTIES - planted.length, () => {
    const start = randomBelow(random, TRIPS);
    const items = [...new Set(listOf(2 + randomBelow(random, 5), () => (start + randomBelow(random, 12)) % TRIPS))];
    return { weight: Math.ceil(faresOf(items) * (1.05 + random())), items };
  });
  const all = [...decoys, ...planted.map((items) => ({ weight: faresOf(items), items }))];
  return all.map((duty, index) => ({ id: `d${index}`, ...duty }));
}

it('two members prove their answer, through a kill in a review and bargains that come later', async ({ createApp }) => {
  const settings = {
    problem: { objective: 'coverage', target: TRIPS, prove: true, effort: 0.2 },
    kafka: { sessionTimeoutMs: 3000, heartbeatIntervalMs: 100 },
  };
  const app = await createApp(settings, { partitions: 4 });
  const [first, second] = await Promise.all([app.start(), app.start()]);
  await app.send(duties());
  // The first review of each has sent its markers, so the next round is under way.
  await first.until('it reviews', () => first.metric('streamcover_review_duration_seconds_count'));
  await first.kill();
  await app.start();

  const proved = await provedSolution(app, second);
  expect(proved).toMatchObject({ status: 'met', settled: true, notes: [], weight: OPTIMUM });
  expect(proved.lowerBound).toBeLessThanOrEqual(OPTIMUM);
  expect(proved.gap).toBeLessThan(0.01);
  expect(proved.storedElements).toBeLessThan(DUTIES / 3);

  // Each is worth little more than its weight, and together they beat the bound.
  const share = 31 / 32;
  const bargains = listOf(TRIPS / 3, (index) => {
    const items = listOf(3, (third) => index + (third * TRIPS) / 3);
    return { id: `b${index}`, weight: share * faresOf(items), items };
  });
  await app.send(bargains);
  await app.drained();
  expect((await app.solution()).lowerBound).toBeLessThanOrEqual(share * OPTIMUM);
  const final = await provedSolution(app, second);
  expect(final.weight).toBe(share * OPTIMUM);
  expect(final.lowerBound).toBeLessThanOrEqual(share * OPTIMUM);
  expect(final.gap).toBeLessThan(0.01);

  const published = (await readSolutions(app.log, app.topics.solutions)).get('default')!;
  expect(published.flatMap(({ notes }) => notes).join()).not.toContain('beats');
  const bounds = published
    .filter(({ sequence }) => sequence <= proved.sequence)
    .map(({ lowerBound }) => lowerBound ?? 0);
  expect(Math.max(...bounds)).toBeLessThanOrEqual(OPTIMUM);
});
