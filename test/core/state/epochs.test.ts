import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coverage, Engine, multiPassCover, RecordError } from '../../../src/index.js';
import { CASES } from '../../objectives/cases.js';
import {
  allSubsets,
  epsilons,
  KINDS,
  leastWeight,
  mostValue,
  pick,
  plainSets,
  RUNS,
  tellingExponents,
  weightFactor,
  weightOf,
} from '../../support/instances.js';

const recordOf = (objective, { id, weight, payload }) => ({ id, weight, [objective.field]: payload });
const reviewOver = (engine, table) =>
  engine.review((offer) => {
    for (const element of table.values()) offer(recordOf(engine.problem.objective, element));
  });

/** A table's history: versions of a few ids, deletes, and what else a caller may do in between. */
function histories(kind) {
  const steps = fc.array(
    fc.tuple(fc.constantFrom('put', 'put', 'put', 'delete', 'delete chosen', 'read', 'restore'), fc.nat(7), fc.nat(40)),
    { minLength: 4, maxLength: 40, size: 'max' },
  );
  return fc.record({ versions: kind.elements(9), steps });
}

/** Lives through a history, and calls `check` with each solution that is read. */
function live(problem, { versions, steps }, check) {
  let engine = new Engine(problem);
  const table = new Map();
  for (const [action, key, choice] of steps) {
    const id = action === 'delete chosen' ? (engine.solution().elements[0] ?? 'e0') : `e${key}`;
    if (action === 'put') {
      const { weight, payload } = versions[choice % versions.length];
      const own = Array.isArray(payload)
        ? payload
        : Object.fromEntries(Object.entries(payload).filter(([to]) => to !== id));
      table.set(id, { id, weight, payload: own });
      try {
        engine.replace(recordOf(problem.objective, table.get(id)));
      } catch (error) {
        expect(error.message).toContain('more than the budget');
        table.delete(id);
        engine.withdraw(id);
      }
    } else if (action.startsWith('delete')) {
      table.delete(id);
      expect(engine.has(id)).toBe(engine.withdraw(id));
    } else if (action === 'restore') {
      engine = Engine.restore(problem, JSON.parse(JSON.stringify(engine.save())));
    } else {
      check(engine.solution(), table);
    }
  }
  return { engine, table };
}

describe.each(KINDS)('$name', (kind) => {
  const { objective, f } = kind;
  const goals = fc.oneof(
    fc.record({ target: fc.integer({ min: 1, max: 9 }) }),
    fc.record({ budget: fc.constantFrom(1, 3, 25) }),
    ...(objective.shares ? [fc.record({ target: fc.constantFrom('50%', '90%', '100%') })] : []),
  );
  const problems = fc
    .tuple(
      goals,
      fc.record({
        epsilon: epsilons,
        mode: fc.constantFrom('target', 'target', 'bicriteria'),
        changeCost: fc.constantFrom(undefined, undefined, 0.2),
        pinned: fc.constantFrom(undefined, undefined, ['e1'], ['e1', 'e2']),
        excluded: fc.constantFrom(undefined, undefined, ['e3']),
      }),
    )
    .map(([goal, rest]) => ({ objective, maximizer: 'derandomized', effort: 0.01, ...goal, ...rest }));

  /** Holds a solution to the table: always true, and within the paper's bound when it is settled. */
  function checkAgainst(problem, solution, table) {
    const { pinned = [], excluded = [], epsilon, budget } = problem;
    const current = [...table.values()].filter(({ id }) => !excluded.includes(id));
    const chosen = pick(current, solution.elements);
    expect(chosen).not.toContain(undefined);
    expect([solution.value, solution.weight]).toEqual([f(chosen), weightOf(chosen)]);
    const pins = current.filter(({ id }) => pinned.includes(id));
    expect(chosen).toEqual(expect.arrayContaining(pins));
    if (budget !== undefined) expect(solution.weight).toBeLessThanOrEqual(budget);
    if (!solution.settled) return;

    const free = current.filter((element) => !pins.includes(element));
    const subsets = allSubsets(free, (subset) => f([...pins, ...subset]));
    const share = objective.monotone ? 1 - epsilon : (1 - epsilon) / 2;
    const papers = solution.bicriteria ?? { value: f(pins), weight: weightOf(pins) };
    if (budget !== undefined) {
      expect(papers.value).toBeGreaterThanOrEqual(share * mostValue(subsets, budget - weightOf(pins)) - 1e-9);
      return;
    }
    const { target } = solution;
    if (typeof problem.target === 'string')
      expect(target).toBe(Math.ceil((f(current) * parseInt(problem.target)) / 100));
    const optimum = leastWeight(subsets, target);
    if (optimum === Infinity) return;
    expect(papers.value).toBeGreaterThanOrEqual(share * target - 1e-9);
    expect(papers.weight - weightOf(pins)).toBeLessThanOrEqual((1 + epsilon) * weightFactor(epsilon) * optimum);
    if (objective.monotone && problem.mode === 'target') expect(solution.status).toBe('met');
  }

  test('an answer is always true, and a review settles it within the bound', async () => {
    await fc.assert(
      fc.asyncProperty(problems, histories(kind), async (problem, history) => {
        const { engine, table } = live(problem, history, (solution, now) => checkAgainst(problem, solution, now));
        await reviewOver(engine, table);
        const solution = engine.finish();
        expect(solution.settled).toBe(true);
        checkAgainst(problem, solution, table);
      }),
      { ...RUNS, numRuns: 400 },
    );
  });

  test('after a review the guesses hold the sets of a plain STREAM run over the current elements', async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 9 }), epsilons, histories(kind), async (target, epsilon, history) => {
        const { engine, table } = live({ objective, target, epsilon }, history, () => {});
        await reviewOver(engine, table);
        const orderOf = ({ id }) => engine.element(id)?.order ?? Number.MAX_SAFE_INTEGER;
        const arrivals = [...table.values()].sort((a, b) => orderOf(a) - orderOf(b));
        for (const exponent of tellingExponents(engine)) {
          const parameters = { epsilon, kappa: (1 + epsilon) ** exponent, tau: target };
          expect(engine.setsAt(exponent)).toEqual(plainSets(kind, arrivals, parameters));
        }
      }),
      RUNS,
    );
  });

  test('multi-pass obeys pins, exclusions and shares', async () => {
    await fc.assert(
      fc.asyncProperty(problems, kind.elements(8), async (problem, elements) => {
        fc.pre(problem.budget === undefined);
        const solution = await multiPassCover(problem, (offer) => elements.forEach((element) => offer(element)));
        checkAgainst(problem, solution, new Map(elements.map((element) => [element.id, element])));
      }),
      RUNS,
    );
  });
});

test.each(CASES)(
  '$label follows withdrawals and new versions, with a pin',
  async ({ objective, formula, recordsFor }) => {
    const records = recordsFor(1);
    const [gone, pin, repriced] = records;
    const engine = new Engine({ objective, budget: 1 + weightOf(records) / 3, pinned: [pin.id], effort: 0.01 });
    for (const record of records) engine.offer(record);
    const table = new Map(records.map((record) => [record.id, record]));
    for (const id of [gone.id, engine.solution().elements.findLast((one) => one !== pin.id)]) {
      table.delete(id);
      engine.withdraw(id);
    }
    table.set(repriced.id, { ...repriced, weight: 0.5 });
    engine.replace(table.get(repriced.id));
    await engine.review((offer) => table.forEach((record) => offer(record)));

    const { value, elements, settled } = engine.finish();
    expect({ settled, elements }).toEqual({ settled: true, elements: expect.arrayContaining([pin.id]) });
    expect(value).toBeCloseTo(formula(elements.map((id) => table.get(id))), 6);
    const fresh = new Engine(engine.problem);
    await fresh.review((offer) => table.forEach((record) => offer(record)));
    expect(value).toBeGreaterThanOrEqual(0.9 * fresh.finish().value);
  },
);

describe('one engine', () => {
  const site = (id, weight, items) => ({ id, weight, items: [...items] });
  const sites = [site('a', 1, 'xy'), site('b', 1, 'z'), site('far', 900, 'xyz')];
  function engineWith(problem, records = sites) {
    const engine = new Engine({ objective: coverage(), ...problem }, { autoRefresh: false });
    for (const record of records) {
      engine.offer(record);
      engine.refresh();
    }
    return engine;
  }

  test('gets back an element that the old ceiling turned down', async () => {
    const engine = engineWith({ target: 3 });
    expect([engine.withdraw('far'), engine.withdraw('a')]).toEqual([false, true]);
    expect(engine.solution()).toMatchObject({ status: 'short', elements: ['b'], settled: false });
    await engine.review((offer) => sites.slice(1).forEach((record) => offer(record)));
    expect(engine.finish()).toMatchObject({ status: 'met', elements: ['far'], weight: 900, settled: true });
  });

  test('follows changes that only the review shows', async () => {
    const engine = engineWith({ target: 3 });
    await engine.review((offer) => [site('a', 5, 'xy'), site('c', 2, 'z')].forEach((record) => offer(record)));
    expect(engine.finish()).toMatchObject({ elements: expect.arrayContaining(['a', 'c']), weight: 7, settled: true });
  });

  test('stays settled when the same version comes again, or one that was not stored goes', () => {
    const engine = engineWith({ target: 3 });
    expect([engine.replace(sites[0]), engine.withdraw('far')]).toEqual([true, false]);
    expect(engine.solution().settled).toBe(true);
  });

  test('refuses pins past the budget by name, and is left as it was', () => {
    const engine = engineWith({ budget: 10, pinned: ['a', 'b'] }, sites.slice(0, 2));
    const before = engine.save();
    expect(() => engine.replace(site('b', 10, 'z'))).toThrow(RecordError);
    expect(() => engine.replace(site('b', 10, 'z'))).toThrow(
      '("a", "b") weigh 11, which is more than the budget of 10',
    );
    expect(engine.save()).toEqual(before);
  });

  test('names a pin that it has not seen', () => {
    expect(engineWith({ target: 3, pinned: ['nowhere'] }).solution().notes).toEqual([
      expect.stringContaining('"nowhere"'),
    ]);
  });

  test('takes another goal only under a higher revision', async () => {
    const saved = engineWith({ target: 2 }).save();
    const revised = { objective: coverage(), target: 3, epsilon: 0.1, excluded: ['a'] };
    expect(() => Engine.restore(revised, saved)).toThrow('give a revision above 0');
    const engine = Engine.restore({ ...revised, revision: 1 }, saved);
    expect(engine.solution()).toMatchObject({ target: 3, settled: false });
    await engine.review((offer) => sites.forEach((record) => offer(record)));
    expect(engine.finish()).toMatchObject({ elements: ['far'], settled: true });
  });

  test('with a change cost keeps the published answer until another is cheaper by more than that', () => {
    const engine = engineWith({ target: 1, changeCost: 0.1 }, [site('old', 100, 'x')]);
    engine.solution();
    engine.offer(site('near', 85, 'x'));
    expect(engine.finish()).toMatchObject({ elements: ['old'], weight: 100 });
    engine.offer(site('new', 40, 'x'));
    expect(engine.finish()).toMatchObject({ elements: ['new'], weight: 40 });
  });

  test('can be saved and restored at any point of a revision to fewer sets', () => {
    const engine = engineWith({ target: '100%', epsilon: 0.2 }, [site('a', 1, 'xy'), site('b', 90, 'z')]);
    engine.solution();
    const revised = { objective: coverage(), budget: 5, epsilon: 0.9, revision: 1 };
    engine.revise(revised);
    expect(Engine.restore(revised, engine.save()).solution().status).toBe('met');
    const { weight } = engine.solution();
    expect(Engine.restore(revised, engine.save()).solution().weight).toBe(weight);
  });

  test('is no longer limited after a new epoch', async () => {
    const many = [...'abcdefgh'].map((id) => site(id, 1, id));
    const engine = engineWith({ target: 8, maxStoredElements: 4 }, many);
    expect(engine.solution()).toMatchObject({ limited: true, settled: false });
    await engine.review((offer) => void offer(site('all', 1, 'abcdefgh')));
    expect(engine.finish()).toMatchObject({ limited: false, settled: true, elements: ['all'] });
  });
});

describe("a revision made from the engine's own problem", () => {
  function engineAtAll(options = {}) {
    const engine = new Engine({ objective: coverage(), target: '100%', ...options });
    for (const item of 'abcd') engine.offer({ id: item, weight: 10, items: [item] });
    engine.finish();
    return engine;
  }

  test.each([
    [{ target: 2 }, { target: 2, value: 2 }],
    [{ target: '75%' }, { target: 3, value: 3 }],
    [
      { target: undefined, budget: 10 },
      { budget: 10, value: 1 },
    ],
  ])('leaves its share for %j', (change, expected) => {
    const engine = engineAtAll({ shareOf: 'all' });
    engine.revise({ ...engine.problem, revision: 1, ...change });
    expect(engine.finish()).toMatchObject(expected);
  });

  test('keeps its share if the target is left alone', () => {
    const engine = engineAtAll();
    engine.revise({ ...engine.problem, revision: 1, epsilon: 0.1 });
    engine.offer({ id: 'e', items: ['e'] });
    expect(engine.finish().target).toBe(5);
  });

  test.each([
    [undefined, 0.2, 'a'],
    [0.01, 0.2, 'a'],
    [0.2, undefined, 'cheaper'],
  ])('takes the changeCost from %s to %s', (before, changeCost, chosen) => {
    const engine = engineAtAll({ changeCost: before });
    engine.revise({ ...engine.problem, revision: 1, changeCost });
    engine.offer({ id: 'cheaper', weight: 9, items: ['a'] });
    expect(engine.finish().elements.filter((id) => !'bcd'.includes(id))).toEqual([chosen]);
  });
});

describe('under a backlog', () => {
  /** Forty elements that are all stored, since each has an item of its own. */
  function behind() {
    const engine = new Engine({ objective: coverage(), target: '50%' }, { autoRefresh: false });
    for (let id = 0; id < 40; id++) engine.offer({ id, items: ['shared', ...(id < 10 ? [] : [id])], weight: 40 - id });
    engine.finish();
    engine.endReview(engine.beginReview());
    engine.setBehind(true);
    return engine;
  }
  /** Other weights, so that the share stays as it is. */
  const update = (engine, count) => {
    for (const { id, weight, payload } of engine.stored().slice(-count))
      engine.replace({ id, weight: weight + 100, items: payload });
    return engine.solution();
  };

  test('a new epoch waits for the end of it, and the answer is true but not settled', () => {
    const engine = behind();
    const { epoch } = engine;
    const { status, settled, weight, elements } = update(engine, 8);
    const weights = elements.map((id) => engine.element(id).weight);
    expect([engine.epoch, status, settled, weight]).toEqual([epoch, 'met', false, weights.reduce((a, b) => a + b)]);
    engine.setBehind(false);
    engine.refresh();
    expect(engine.epoch).toBe(epoch + 1);
  });

  test('a new epoch does not wait once half of the store has changed', () => {
    const engine = behind();
    const { epoch } = engine;
    update(engine, 25);
    expect(engine.epoch).toBe(epoch + 1);
  });
});
