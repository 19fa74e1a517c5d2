// Streams that are long enough for most elements to be turned down.
import { describe, expect, it } from 'vitest';
import { createRandom, randomBelow, shuffled } from '../../../src/core/search/random.js';
import { runToEnd } from '../../../src/core/search/steps.js';
import { coverage, Engine, facilityLocation, radius } from '../../../src/index.js';
import { GroupState } from '../../../src/service/follower/group-state.js';

const random = createRandom(5);
const place = () => [random() ** 2, random()];
const zoneOf = ([x]) => `z${Math.floor(3 * x)}`;
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const references = Array.from({ length: 60 }, place).map((point, id) => ({ id, point, zone: zoneOf(point) }));
const sites = Array.from({ length: 3000 }, place).map((point, at) => {
  const owner = randomBelow(random, 12);
  // No guess wants the sites of the last region, which are dear and reach nobody.
  const own = at % 500 === 7 ? { point: [9, 9], region: 'far', weight: 900 + at } : { point, region: zoneOf(point) };
  return { id: `s${at}`, weight: 10 + 3 * owner + randomBelow(random, 30), owner, score: random(), ...own };
});
const objective = radius({ references, within: 0.25 });
const ORDERS = [
  ['shuffled', shuffled(sites, random)],
  ['sorted', sites.toSorted((a, b) => a.region.localeCompare(b.region) || b.weight - a.weight)],
];
const ALL = { atLeast: { region: 2 }, atMost: { owner: 1 }, bonus: { score: 0.01 }, given: [{ point: [0, 0] }] };
const PROBLEMS = [
  ['a share', { objective, ...ALL, target: '90%', shareOf: 'all', targetPer: 'zone', effort: 0 }],
  ['a budget', { objective, ...ALL, budget: 4000, effort: 0 }],
];
const countsOf = (chosen, field) => chosen.map((one) => chosen.filter((other) => other[field] === one[field]).length);
const pick = ({ elements }) => elements.map((id) => sites[Number(id.slice(1))]);

describe.each(ORDERS)('one pass over a %s stream', (_, records) => {
  it.each(PROBLEMS)('meets every rule with %s, from a small share of it', (_, problem) => {
    const engine = new Engine(problem);
    for (const record of records) engine.offer(record);
    const solution = engine.finish();
    const chosen = pick(solution);
    expect(solution.status).toBe('met');
    expect(solution.storedElements).toBeLessThan(sites.length / 3);
    expect(new Set(chosen.map(({ region }) => region)).size).toBe(4);
    expect(Math.min(...countsOf(chosen, 'region'))).toBeGreaterThanOrEqual(2);
    expect(Math.max(...countsOf(chosen, 'owner'))).toBe(1);
    for (const region of ['z0', 'z1', 'z2', 'far']) {
      const weights = (some) =>
        some
          .filter((site) => site.region === region)
          .map(({ weight }) => weight)
          .sort((a, b) => a - b);
      expect(weights(pick({ elements: engine.stored().map(({ id }) => id) })).slice(0, 2)).toEqual(
        weights(sites).slice(0, 2),
      );
    }
    for (const zone of problem.targetPer ? ['z0', 'z1', 'z2'] : []) {
      const own = references.filter((one) => one.zone === zone);
      const served = own.filter(({ point }) =>
        [...chosen, ...ALL.given].some((site) => distance(site.point, point) <= 0.25),
      );
      expect(served.length).toBeGreaterThanOrEqual(0.9 * own.length);
      expect(solution.rules).toContainEqual(
        expect.objectContaining({ rule: 'targetPer', value: zone, reached: served.length }),
      );
    }
  });
});

describe.each(PROBLEMS)('with %s', (_, problem) => {
  it('neither a screen that lags nor a restore changes what is stored', () => {
    const options = { autoRefresh: false, trackChanges: true, isScreened: true };
    const direct = new Engine(problem, options);
    let screened = new Engine(problem, options);
    const group = new GroupState('default', 0);
    const reader = new Engine({ ...problem, maxStoredElements: 1 });
    let turnedDown = 0;
    for (const [at, record] of ORDERS[0][1].slice(0, 900).entries()) {
      if (at % 150 === 0) {
        for (const engine of [direct, screened]) engine.refresh();
        const { removed, added, header } = screened.takeChanges();
        for (const id of removed) group.setElement(id, null);
        for (const element of added) group.setElement(element.id, element);
        group.header = header;
        runToEnd(group.updateReplica({ problem: () => reader.problem }));
        screened = Engine.restore(problem, JSON.parse(JSON.stringify(screened.save())), options);
      }
      const { id, weight, point: payload, region, owner, score } = record;
      const element = { id, weight, payload, fields: { region, owner: String(owner), score: String(score) } };
      direct.offerElement(element);
      if (group.sets.mayStore(element)) screened.offerElement(element);
      else turnedDown++;
    }
    expect(screened.solution()).toEqual(direct.solution());
    expect(screened.stored()).toEqual(direct.stored());
    expect(turnedDown).toBeGreaterThan(200);
  });

  it('a limit on what is stored never makes it claim too much', () => {
    for (const maxStoredElements of [2, 12, 90]) {
      const engine = new Engine({ ...problem, maxStoredElements });
      for (const record of ORDERS[1][1].filter((_, at) => at % 6 === 0).reverse()) engine.offer(record);
      const solution = engine.finish();
      const chosen = pick(solution);
      expect(solution.storedElements).toBeLessThanOrEqual(maxStoredElements);
      expect(Math.max(1, ...countsOf(chosen, 'owner'))).toBe(1);
      // Of the far region only one site is among these.
      expect(solution).toMatchObject({ status: 'short', limited: true });
    }
  });
});

describe('a value whose stored elements have all gone', () => {
  const records = [1, 2, 3, 4, 5].map((weight) => ({ id: `b${weight}`, weight, items: [], region: 'b' }));
  records.push({ id: 'a', items: ['x'], region: 'a' });
  const problem = { objective: coverage(), target: 1, atLeast: { region: 1 } };

  it.each([
    ['others were turned down', ['b1', 'b2', 'b3', 'b4'], ['a', 'b5']],
    ['there are no others', ['b1', 'b2', 'b3', 'b4', 'b5'], ['a']],
  ])('counts until a review, even after a restore, where %s', async (_, gone, expected) => {
    const first = new Engine(problem);
    for (const record of records) first.offer(record);
    for (const id of gone) first.withdraw(id);
    expect(first.solution().notes[0]).toContain('"b" has 0 of 1, and only a review can find more');
    const engine = Engine.restore(problem, JSON.parse(JSON.stringify(first.save())));
    expect(engine.solution().status).toBe('short');
    await engine.review((offer) => records.filter(({ id }) => !gone.includes(id)).forEach(offer));
    expect(engine.solution()).toMatchObject({ status: 'met', elements: expected });
  });
});

describe('elements that represent themselves', () => {
  const rows = sites
    .slice(0, 1500)
    .filter(({ region }) => region !== 'far')
    .map((site) => ({ ...site, vector: site.point }));

  it('hold a share in each part beyond their sample', async () => {
    const given = [{ point: [0.1, 0.5] }];
    const objective = radius({ references: 'self', within: 0.15, sampleSize: 600 });
    const engine = new Engine({ objective, target: '70%', targetPer: 'region', given, effort: 0 });
    await engine.review((offer) => rows.forEach(offer));
    const solution = engine.finish();
    const serving = [...pick(solution), ...given];
    const shareOf = (some) =>
      some.filter(({ point }) => serving.some((site) => distance(site.point, point) <= 0.15)).length / some.length;
    expect(solution.status).toBe('met');
    expect(Math.abs(solution.estimate - shareOf(rows))).toBeLessThan(0.06);
    for (const zone of ['z0', 'z1', 'z2'])
      expect(shareOf(rows.filter(({ region }) => region === zone))).toBeGreaterThan(0.62);
  });

  it('leave the bonus out of the estimate', async () => {
    const objective = facilityLocation({ references: 'self', similarity: 'rbf', bandwidth: 0.3, sampleSize: 60 });
    const engine = new Engine({ objective, budget: 200, bonus: { score: 100 }, atLeast: { region: 1 }, effort: 0 });
    await engine.review((offer) => rows.slice(0, 300).forEach(offer));
    const { status, value, total, estimate } = engine.finish();
    expect(status).toBe('met');
    expect(value).toBeGreaterThan(total);
    expect(estimate).toBeLessThan(1);
  });
});
