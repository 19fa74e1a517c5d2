import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_DEMAND, withDemand } from '../../../src/core/demand-table.js';
import { createRandom } from '../../../src/core/search/random.js';
import { ElementStore } from '../../../src/core/state/element-store.js';
import { Replica } from '../../../src/core/state/replica.js';
import { coverage, cut, Engine, facilityLocation, radius, RecordError } from '../../../src/index.js';
import { allSubsets, leastWeight, mostValue, RUNS, weightFactor, weightOf } from '../../support/instances.js';
import { DEMAND_KINDS, demandHistories, demandProblems, totalOf, valueOf } from './demand-histories.js';

const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
const throughJson = (value) => JSON.parse(JSON.stringify(value));
const offering = (records) => (offer) => records.forEach((record) => offer(record));

function checkAssignments(kind, engine, demand, chosen) {
  const wanted = demand.filter(({ need }) => need > 0);
  const assignments = engine.assignments();
  expect(assignments.map(({ item }) => item).sort()).toEqual(wanted.map(({ id }) => id).sort());
  for (const entry of wanted) {
    const { element } = assignments.find(({ item }) => item === entry.id);
    const servers = chosen.filter(({ payload }) => kind.closeness(payload, entry) !== false);
    const best = Math.max(...servers.map(({ payload }) => kind.closeness(payload, entry)));
    const nearest = servers.filter(({ payload }) => kind.closeness(payload, entry) > best - 1e-9).map(({ id }) => id);
    expect(nearest.length > 0 ? nearest : [null]).toContain(element);
  }
  expect(engine.assignments(['d1', 'nobody'])).toEqual(assignments.filter(({ item }) => item === 'd1'));
}

/** Holds a solution to both tables: always true, and within the paper's bound when it is settled. */
function check(kind, problem, engine, { elements, demand }) {
  const solution = engine.solution();
  const { pinned = [], excluded = [], epsilon, budget, shareOf } = problem;
  const { target, status, total, unreachable, lowerBound, upperBound } = solution;
  const f = (some) => valueOf(kind, demand, some);
  const current = elements.filter(({ id }) => !excluded.includes(id));
  const chosen = current.filter(({ id }) => solution.elements.includes(id));
  const pins = current.filter(({ id }) => pinned.includes(id));
  expect(chosen).toHaveLength(solution.elements.length);
  expect(chosen).toEqual(expect.arrayContaining(pins));
  expect([solution.value, solution.weight]).toEqual([f(chosen), weightOf(chosen)]);
  expect(solution.weight).toBeLessThanOrEqual(budget ?? Infinity);
  checkAssignments(kind, engine, demand, chosen);

  const isShare = typeof problem.target === 'string';
  expect(total).toBe(problem.objective.shares ? totalOf(demand) : null);
  if (unreachable !== null || (isShare && solution.settled)) expect(unreachable).toBe(total - f(current));
  if (isShare && (!shareOf || solution.settled)) {
    const exact = (((shareOf && f(current)) || total) * parseInt(problem.target)) / 100;
    if (target !== Math.ceil(exact)) expect(target).toBeCloseTo(exact, 9);
  }
  if (status === 'met') expect(solution.value).toBeGreaterThanOrEqual(target ?? 0);
  const isRepairable = f(current.filter(({ id }) => engine.has(id))) >= target;
  if (target !== null && isRepairable && !problem.mode && !solution.limited) expect(status).toBe('met');

  const free = current.filter((element) => !pins.includes(element));
  const paid = weightOf(pins);
  const subsets = allSubsets(free, (subset) => f([...pins, ...subset]));
  const optimum = budget ? mostValue(subsets, budget - paid) : leastWeight(subsets, target);
  if (lowerBound !== null) expect(lowerBound).toBeLessThanOrEqual(paid + optimum + 1e-9);
  if (upperBound !== null) expect(upperBound).toBeGreaterThanOrEqual(optimum - 1e-9);
  expect(solution.notes.join()).not.toContain('the answer beats');
  if (!solution.settled || optimum === Infinity) return solution;
  const papers = solution.bicriteria ?? { value: f(pins), weight: paid };
  expect(papers.value).toBeGreaterThanOrEqual((1 - epsilon) * (target ?? optimum) - 1e-9);
  if (budget) return solution;
  expect(papers.weight - paid).toBeLessThanOrEqual((1 + epsilon) * weightFactor(epsilon) * optimum);
  if (!problem.mode) expect(status).toBe('met');
  return solution;
}

async function live(kind, problem, steps, ballast = []) {
  let engine = new Engine({ ...problem, objective: withDemand(problem.objective, ballast) });
  const [elements, demand] = [new Map(), new Map()];
  const recordOf = ({ id, weight, payload }) => ({ id, weight, [problem.objective.field]: payload });
  const read = () => check(kind, problem, engine, { elements: [...elements.values()], demand: [...demand.values()] });
  const actions = {
    want: (entry) => demand.set(entry.id, entry) && engine.addDemand(entry),
    unwant: (id) => expect(engine.removeDemand(id)).toBe(demand.delete(id)),
    delete: (id) => [elements.delete(id), engine.withdraw(id)],
    put(element) {
      elements.set(element.id, element);
      try {
        engine.replace(recordOf(element));
      } catch (error) {
        expect(error.message).toContain('more than the budget');
        actions.delete(element.id);
      }
    },
    read,
    search: () => [engine.improve(), read(), engine.finish(), read()],
    restore: () => (engine = Engine.restore(problem, throughJson(engine.save()))),
    async review(midway) {
      await engine.review((offer) => {
        for (const [at, element] of [...elements.values()].entries()) {
          if (at === 1 && midway) actions.want(midway);
          offer(recordOf(element));
        }
      });
      const { settled, limited } = read();
      expect(settled || limited).toBe(true);
    },
  };
  for (const [action, argument] of [...steps, ['review']]) await actions[action](argument);
}

describe.each(DEMAND_KINDS)('$name', (kind) => {
  const histories = [demandProblems(kind), demandHistories(kind)];

  test('every solution is true for the current demand, and a review settles it', async () => {
    const property = fc.asyncProperty(...histories, (problem, steps) => live(kind, problem, steps));
    await fc.assert(property, { ...RUNS, numRuns: 40 * SCALE });
  });

  if (kind.ballast) {
    test('so it is with a large demand, of which a refresh looks only at the open part', async () => {
      const ballast = Array.from({ length: 2000 }, (_, at) => ({ id: `b${at}`, value: 1, need: 0, ...kind.ballast }));
      const property = fc.asyncProperty(...histories, (problem, steps) => live(kind, problem, steps, ballast));
      await fc.assert(property, { ...RUNS, numRuns: 12 * SCALE });
    });
  }
});

describe('a demand that changes', () => {
  const SETS = [
    { id: 'ab', items: ['a', 'b'] },
    { id: 'c', items: ['c'] },
  ];
  const wanting = (ids, problem = {}) => {
    const engine = new Engine({ objective: coverage({ needs: [] }), target: '100%', ...problem });
    for (const id of ids) engine.addDemand({ id });
    for (const set of SETS) engine.offer(set);
    return engine;
  };

  test('needs no review if it comes before the elements', () => {
    expect(wanting(['a']).finish()).toMatchObject({ elements: ['ab'], status: 'met', settled: true, total: 1 });
    expect(wanting([]).finish()).toMatchObject({ elements: [], status: 'met', settled: true, total: 0 });
  });

  test('an element that was worth nothing comes back with a review, and goes once it is needless', async () => {
    const engine = wanting(['a'], { prove: true });
    engine.addDemand({ id: 'c' });
    const before = { status: 'short', value: 1, target: 2, unreachable: null, settled: false, lowerBound: null };
    expect(engine.solution()).toMatchObject(before);
    await engine.review(offering(SETS));
    expect(engine.finish()).toMatchObject({ elements: ['ab', 'c'], unreachable: 0, settled: true, lowerBound: 2 });
    engine.removeDemand('a');
    expect(engine.solution()).toMatchObject({ elements: ['c'], total: 1, lowerBound: null });
  });

  test('an element that follows its item is used at once', () => {
    const ids = Array.from({ length: 50 }, (_, at) => `i${at}`);
    const engine = wanting(ids);
    engine.offer({ id: 'all', items: ids });
    engine.addDemand({ id: 'new' });
    engine.offer({ id: 'late', items: ['new'] });
    expect(engine.solution()).toMatchObject({ elements: ['all', 'late'], status: 'met' });
  });

  test('in a large demand, amounts still count after a change to items that need only one', () => {
    const engine = wanting(
      Array.from({ length: 2000 }, (_, at) => `i${at}`),
      { pinned: ['pair'] },
    );
    engine.addDemand({ id: 'twice', need: 2 });
    engine.offer({ id: 'pair', items: { twice: 2 } });
    engine.finish();
    engine.addDemand({ id: 'once' });
    expect(engine.solution()).toMatchObject({ value: 2, total: 2003 });
  });

  test('a large demand of fractions is followed truly, and starts an epoch once half of it has changed', () => {
    const random = createRandom(1);
    const point = () => [30 * random(), 30 * random()];
    const objective = radius({ references: [], within: 2 });
    const engine = new Engine({ objective, target: '90%', pinned: [0], effort: 0 });
    const demand = new Map();
    const want = (id) => engine.addDemand(demand.set(id, { id, point: point(), value: 0.1 + random() }).get(id));
    for (let id = 0; id < 2100; id++) want(id);
    for (let id = 0; id < 300; id++) engine.offer({ id, point: point(), weight: 1 + random() });
    engine.finish();
    const { epoch } = engine;
    for (let id = 0; id <= 1050; id++) {
      want(id);
      if (id % 150 !== 149) continue;
      if (id === 449) engine.withdraw(engine.solution().elements[1]);
      const { status, value, total, elements } = engine.solution();
      const fresh = radius({ references: [...demand.values()], within: 2 });
      expect(value).toBeCloseTo(fresh.value(elements.map((one) => engine.element(one))), 8);
      expect([status, total, engine.epoch]).toEqual(['met', expect.closeTo(fresh.shares.total, 8), epoch]);
    }
    engine.refresh();
    expect(engine.epoch).toBe(epoch + 1);
  });

  test('the same entry again changes nothing, and one that stays out of reach starts no further epochs', () => {
    const engine = wanting(['a', ...Array.from({ length: 50 }, (_, at) => `far${at}`)]);
    const { epoch } = engine;
    expect([engine.addDemand({ id: 'a', value: 1 }), engine.removeDemand('b')]).toEqual([false, false]);
    expect(engine.solution().settled).toBe(true);
    engine.addDemand({ id: 'b' });
    expect([engine.solution().value, engine.epoch, engine.needsRebuild]).toEqual([2, epoch, true]);
  });

  test('it survives a revision of the goal, and a revision of the usual values', () => {
    const engine = wanting(['a', 'c']);
    engine.revise({ objective: coverage({ needs: [] }), target: '50%' });
    expect(engine.solution()).toMatchObject({ total: 2, target: 1 });
    const revised = { objective: coverage({ needs: [], values: { b: 5 } }), target: '100%', revision: 1 };
    const restored = Engine.restore(revised, throughJson(engine.save()));
    engine.revise(revised);
    for (const one of [engine, restored]) expect([one.addDemand({ id: 'b' }), one.solution().total]).toEqual([true, 7]);
  });

  test('reference points can change too, and their share stays one of what is reached', async () => {
    const engine = new Engine({ objective: radius({ references: [[0, 0]], within: '50km' }), target: '100%' });
    engine.addDemand({ id: 'near', lat: 0.1, lon: 0 });
    engine.addDemand({ id: 'far', point: [40, 0] });
    await engine.review(offering([{ id: 'site', point: [0, 0] }]));
    expect(engine.solution()).toMatchObject({ status: 'met', target: 2, total: 3, unreachable: 1 });
    expect(engine.assignments(['near'])).toEqual([
      { item: 'near', element: 'site', distance: expect.closeTo(11.1, 1) },
    ]);
  });

  test('on a plane, named axes agree in whatever order they are written', () => {
    const engine = new Engine({ objective: radius({ references: [], within: 1 }), target: '100%' });
    engine.addDemand({ id: 'c', lat: 5, lon: 0 });
    engine.offer({ id: 's', point: { x: 0, y: 5 } });
    expect(engine.solution().status).toBe('met');
  });

  test.each([
    [radius({ references: [], within: 1 }), { id: 'b', point: [1, 2, 3] }, /length 3, but the demand's points have/],
    [radius({ references: [], within: 1 }), { id: 'b' }, /"point" is missing/],
    [facilityLocation({ references: [] }), { id: 'b', vector: [1] }, /length 1/],
    [facilityLocation({ references: [] }), { id: 'b', vector: [1, 2], need: 2 }, /takes no need/],
    [coverage({ needs: [] }), { id: 'a', value: -1 }, /the value must be a number from 0/],
    [coverage({ needs: [] }), { need: 2 }, /the id is missing/],
    [coverage({ needs: [] }), 'b', /must be an object/],
  ])('a bad record changes nothing: %#', (objective, record, message) => {
    const engine = new Engine({ objective, budget: 1 });
    engine.addDemand({ id: 'a', point: [1, 2], vector: [1, 2] });
    const before = throughJson(engine.save());
    expect(() => engine.addDemand(record)).toThrow(message);
    expect(() => engine.addDemand(record)).toThrow(RecordError);
    expect(throughJson(engine.save())).toEqual(before);
  });

  test.each([radius({ references: [], within: 1 }), facilityLocation({ references: [] })])(
    'an element of another length is refused by the engine and by a replica: $name',
    (objective) => {
      const engine = new Engine({ objective, budget: 1 });
      engine.addDemand({ id: 'a', point: [1, 2], vector: [1, 2] });
      expect(() => engine.offer({ id: 'e', [objective.field]: [1, 2, 3] })).toThrow(RecordError);
      const problem = { ...engine.problem, objective: withDemand(objective, engine.save().demand) };
      const replica = new Replica(problem, new ElementStore());
      expect(() => replica.mayStore({ id: 'e', weight: 1, payload: [1, 2, 3] })).toThrow(RecordError);
      expect(replica.mayStore({ id: 'e', weight: 1, payload: [1, 2] })).toBe(true);
    },
  );

  test('past its limit, an entry can only be replaced', () => {
    const vector = Array.from({ length: 2000 }, () => 1);
    const most = MAX_DEMAND.numbers / vector.length;
    const entries = Array.from({ length: most }, (_, at) => ({ id: `p${at}`, value: 1, need: 1, vector }));
    const empty = facilityLocation({ references: [] });
    const objective = {
      ...empty,
      demand: { ...empty.demand, table: { ...empty.demand.table, entries: () => entries } },
    };
    const engine = new Engine({ objective, budget: 1 });
    expect(() => engine.addDemand({ id: 'more', vector })).toThrow(`its limit of ${most} points of this length`);
    expect(engine.addDemand({ id: 'p0', vector, value: 2 })).toBe(true);
  });

  test('what cannot work is refused with the way out', () => {
    const add = (objective) => () => new Engine({ objective, target: 1 }).addDemand({ id: 'a' });
    expect(add(coverage())).toThrow('coverage({ needs: [] })');
    expect(add(cut())).toThrow('the demand of cut cannot change');
    expect(() => facilityLocation({ references: [], similarity: 'rbf' })).toThrow('cannot settle the bandwidth');
    expect(() => wanting([]).offer({ id: 'half', items: { a: 0.5 } })).toThrow('coverage({ needs: {} })');
  });
});

describe('a demand from files', () => {
  const POINTS = [0, 3, 6, 9].map((x) => [x, 1]);
  const SITES = [0, 3, 6, 9, 20].map((x) => ({ id: `s${x}`, point: [x, 0], vector: [x, 1], items: [x, x + 3] }));
  const near = (references) => radius({ references, within: 2 });
  const like = (references) => facilityLocation({ references, similarity: 'rbf' });
  const solved = async (problem) => {
    const engine = new Engine(problem);
    await engine.review(offering(SITES));
    engine.finish();
    return engine;
  };

  test.each([near, like])('in another row order it is the same, but for its prices: %#', async (objectiveOf) => {
    const problem = { objective: objectiveOf(POINTS), budget: 2, prove: true };
    const engine = await solved(problem);
    const saved = throughJson(engine.save());
    const turned = { ...problem, objective: objectiveOf(POINTS.toReversed()) };
    const { elements, value, upperBound } = engine.solution();
    expect(upperBound).not.toBeNull();
    const same = { elements, value: expect.closeTo(value, 9), settled: true };
    expect(Engine.restore(turned, saved).solution()).toMatchObject({ ...same, upperBound: null });
    const released = { ...saved, demandDigest: undefined };
    expect(Engine.restore(problem, released).solution()).toMatchObject({ ...same, upperBound });
    expect(() => Engine.restore(turned, released)).toThrow('give a revision above 0');
  });

  test.each([
    ['references', near(POINTS), near([...POINTS.slice(1), [20, 1]])],
    ['vectors', like(POINTS), like([...POINTS.slice(1), [20, 1]])],
    ['needs', coverage({ needs: [0, 3] }), coverage({ needs: { 3: 2, 23: 1 } })],
    ['values', coverage(), coverage({ values: { 23: 9 } })],
  ])('changed %s take a higher revision, and then give what a fresh run does', async (_, before, after) => {
    const goal = { budget: 3, prove: true };
    const engine = await solved({ objective: before, ...goal });
    const saved = throughJson(engine.save());
    expect(() => Engine.restore({ objective: after, ...goal }, saved)).toThrow('give a revision above 0');
    const revised = { objective: after, ...goal, revision: 1 };
    const fresh = (await solved(revised)).solution();
    engine.revise(revised);
    for (const one of [engine, Engine.restore(revised, saved)]) {
      const { elements, value, ...rest } = one.solution();
      expect(value).toBeCloseTo(after.value(elements.map((id) => one.element(id))), 9);
      expect(rest).toMatchObject({ settled: false, upperBound: null, total: fresh.total });
      await one.review(offering(SITES));
      expect(one.finish()).toMatchObject({ settled: true, value: expect.closeTo(fresh.value, 9) });
    }
  });

  test('elements that do not fit the new points are dropped, and another distance is refused', async () => {
    const engine = await solved({ objective: near(POINTS), target: '100%' });
    const revised = { objective: near([[0, 0, 0]]), target: '100%', revision: 1 };
    const restored = Engine.restore(revised, throughJson(engine.save()));
    expect(() => engine.revise({ ...revised, objective: radius({ references: POINTS, within: 3 }) })).toThrow('within');
    engine.revise(revised);
    for (const one of [engine, restored]) expect(one.solution()).toMatchObject({ storedElements: 0, status: 'short' });
  });
});
