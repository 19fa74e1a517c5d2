import { expect } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { readSolutions } from '../support/checker.js';
import { provedSolution } from '../support/proving.js';
import { it } from '../support/service.js';

const TRIPS = 300;

/** As in crew scheduling: a duty weighs 1 or 2, and serves a few trips that are near in time. */
function duties(count) {
  const random = createRandom(1);
  return Array.from({ length: count }, (_, index) => {
    const [start, weight] = [randomBelow(random, TRIPS), 1 + randomBelow(random, 2)];
    const items = Array.from({ length: 2 * weight + randomBelow(random, 3) }, () => start + randomBelow(random, 12));
    return { id: `d${index}`, weight, items: items.map((trip) => trip % TRIPS) };
  });
}

it('two members prove their answer, through a kill in a review and bargains that come later', async ({ createApp }) => {
  const settings = {
    problem: { objective: 'coverage', target: TRIPS, prove: true, effort: 0.2 },
    kafka: { sessionTimeoutMs: 3000, heartbeatIntervalMs: 100 },
  };
  const app = await createApp(settings, { partitions: 4 });
  const [first, second] = await Promise.all([app.start(), app.start()]);
  await app.send(duties(8000));
  // The first review of each has sent its markers, so the next round is under way.
  await first.until('it reviews', () => first.metric('streamcover_review_duration_seconds_count'));
  await first.kill();
  await app.start();

  const proved = await provedSolution(app, second);
  expect(proved).toMatchObject({ status: 'met', settled: true, notes: [] });
  // No duty serves more than four trips for a unit of weight. Offline, the search gets to 80.
  expect(proved.lowerBound).toBeGreaterThanOrEqual(TRIPS / 4);
  expect(proved.weight).toBeLessThanOrEqual(83);
  expect(proved.storedElements).toBeLessThan(0.6 * 8000);

  // Each is worth little more than its weight, and together they beat the bound.
  const optimum = 0.97 * proved.lowerBound!;
  const bargains = Array.from({ length: TRIPS / 3 }, (_, index) => ({
    id: `b${index}`,
    weight: optimum / (TRIPS / 3),
    items: [0, 1, 2].map((third) => index + (third * TRIPS) / 3),
  }));
  await app.send(bargains);
  await app.drained();
  expect((await app.solution()).lowerBound).toBeLessThanOrEqual(optimum);
  const final = await provedSolution(app, second);
  expect(final.lowerBound).toBeLessThanOrEqual(optimum);
  expect(final.weight).toBeLessThan(proved.weight);

  const published = (await readSolutions(app.log, app.topics.solutions)).get('default')!;
  expect(published.flatMap(({ notes }) => notes).join()).not.toContain('beats');
  const bounds = published
    .filter(({ sequence }) => sequence <= proved.sequence)
    .map(({ lowerBound }) => lowerBound ?? 0);
  expect(Math.max(...bounds)).toBeLessThanOrEqual(proved.weight);
});
