import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coverage, Engine, multiPassCover } from '../../../src/index.js';
import {
  allSubsets,
  engineAfter,
  KINDS,
  leastWeight,
  longInstances,
  mostValue,
  pick,
  RUNS,
  solvedInstances,
  tellingExponents,
  weightFactor,
  weightOf,
} from '../../support/instances.js';

const SLACK = 1 + 1e-9;
const modes = fc.constantFrom('target', 'bicriteria');
// The randomized maximizer's γ holds only in expectation, which maximizers.test.ts checks.
const maximizers = fc.constantFrom('double-greedy', 'derandomized');
const gammaOf = (objective, maximizer) => (objective.monotone ? 1 : maximizer === 'double-greedy' ? 1 / 3 : 1 / 2);

describe.each(KINDS)('$name', (kind) => {
  const { objective, f } = kind;

  function expectTrueScores(elements, answer) {
    const chosen = pick(elements, answer.elements);
    expect({ value: answer.value, weight: answer.weight }).toEqual({ value: f(chosen), weight: weightOf(chosen) });
  }

  function expectBicriteria(solution, { elements, epsilon, target, optimum }, maximizer) {
    const { bicriteria } = solution;
    expectTrueScores(elements, solution);
    expectTrueScores(elements, bicriteria);
    expect(bicriteria.gamma).toBe(gammaOf(objective, maximizer));
    expect(bicriteria.value * SLACK).toBeGreaterThanOrEqual(bicriteria.gamma * (1 - epsilon) * target);
    expect(bicriteria.guess).toBeLessThanOrEqual((1 + epsilon) * optimum * SLACK);
    expect(bicriteria.weight).toBeLessThanOrEqual((1 + epsilon) * weightFactor(epsilon) * optimum * SLACK);
  }

  test('Lemma 1: a guess never stores more than (⌈2/ε⌉·2/ε + 1)κ', () => {
    fc.assert(
      fc.property(longInstances(kind, 150), ({ elements, epsilon, target }) => {
        const engine = engineAfter({ objective, target, epsilon }, elements, { autoRefresh: false });
        for (const { guess, weight } of engine.guesses()) {
          expect(weight).toBeLessThanOrEqual(weightFactor(epsilon) * guess * SLACK);
        }
      }),
      RUNS,
    );
  });

  test('Lemma 2: a guess of at least OPT holds a subset worth (1−ε)τ', () => {
    fc.assert(
      fc.property(solvedInstances(kind, 8), ({ elements, epsilon, target, optimum }) => {
        const engine = engineAfter({ objective, target, epsilon }, elements, { autoRefresh: false });
        const lowest = Math.max(-200, Math.ceil(Math.log(optimum * SLACK) / Math.log(1 + epsilon)));
        for (const exponent of [lowest, ...tellingExponents(engine).filter((exponent) => exponent > lowest)]) {
          const union = pick(elements, engine.setsAt(exponent).flat());
          expect(mostValue(allSubsets(union, f)) * SLACK).toBeGreaterThanOrEqual((1 - epsilon) * target);
        }
      }),
      { ...RUNS, numRuns: 80 },
    );
  });

  test('Theorem 3: one pass gives the bicriteria bounds, with or without B', () => {
    fc.assert(
      fc.property(solvedInstances(kind), modes, maximizers, fc.boolean(), (instance, mode, maximizer, isBounded) => {
        const { elements, epsilon, target, optimum } = instance;
        const bound = isBounded && optimum > 0 ? optimum : undefined;
        const solution = engineAfter({ objective, target, epsilon, mode, maximizer, bound }, elements).solution();
        expectBicriteria(solution, instance, maximizer);
        if (mode === 'bicriteria') expect(solution.elements).toEqual(solution.bicriteria.elements);
      }),
      RUNS,
    );
  });

  test('Theorem 3(v): no guess above (1+ε) times the optimum of the stream so far is kept', () => {
    fc.assert(
      fc.property(solvedInstances(kind, 8), maximizers, ({ elements, epsilon, target }, maximizer) => {
        const engine = new Engine({ objective, target, epsilon, maximizer, mode: 'bicriteria' });
        for (const [index, element] of elements.entries()) {
          engine.offerElement(element);
          engine.refresh();
          const optimum = leastWeight(allSubsets(elements.slice(0, index + 1), f), target);
          if (optimum === Infinity) continue;
          expect((1 + epsilon) ** engine.save().header.ceiling).toBeLessThanOrEqual((1 + epsilon) * optimum * SLACK);
          // The guesses form a geometric series.
          const most = (weightFactor(epsilon) * (1 + epsilon) ** 2 * optimum) / epsilon;
          expect(engine.stats().storedWeight).toBeLessThanOrEqual(most * SLACK);
        }
      }),
      RUNS,
    );
  });

  test('Theorem 2: several passes give the same bounds, storing one guess at a time', async () => {
    await fc.assert(
      fc.asyncProperty(solvedInstances(kind), maximizers, async (instance, maximizer) => {
        const { elements, epsilon, target, optimum } = instance;
        const problem = { objective, target, epsilon, maximizer, mode: 'bicriteria' };
        let passes = 0;
        const solution = await multiPassCover(problem, (offer) => {
          passes++;
          elements.forEach((element) => offer(element));
        });
        expectBicriteria(solution, instance, maximizer);
        expect(solution.storedWeight).toBeLessThanOrEqual((1 + epsilon) * weightFactor(epsilon) * optimum * SLACK);
        const least = Math.min(...elements.map(({ weight }) => weight || Infinity));
        // One pass finds w_min, and the guesses are w_min·(1+ε)^i from i = 0.
        const most = optimum === 0 ? 1 : 2 + Math.ceil(Math.log(optimum / least) / Math.log(1 + epsilon));
        expect(solution.passes).toBe(passes);
        expect(passes).toBeLessThanOrEqual(most);
      }),
      RUNS,
    );
  });

  test('target mode meets the target in one pass or several, nearly always at the optimum', async () => {
    let [runs, optimal] = [0, 0];
    await fc.assert(
      fc.asyncProperty(solvedInstances(kind), async ({ elements, epsilon, target, optimum }) => {
        const problem = { objective, target, epsilon, effort: 0.3 };
        const single = engineAfter(problem, elements).finish();
        const multi = await multiPassCover(problem, (offer) => elements.forEach((element) => offer(element)));
        for (const solution of [single, multi]) {
          expectTrueScores(elements, solution);
          expect(solution.status === 'met').toBe(solution.value >= target);
          if (objective.monotone) expect(solution.status).toBe('met');
          runs++;
          if (solution.status === 'met' && solution.weight === optimum) optimal++;
        }
      }),
      RUNS,
    );
    expect(optimal / runs).toBeGreaterThan(0.95);
  });

  test('a met answer never gets more expensive', () => {
    fc.assert(
      fc.property(longInstances(kind), ({ elements, epsilon, target }) => {
        const engine = new Engine({ objective, target, epsilon, effort: 0.01 });
        let cheapest = Infinity;
        for (const [index, element] of elements.entries()) {
          engine.offerElement(element);
          if (index % 3 === 0) engine.improve();
          const solution = engine.solution();
          expect(solution.elements.filter((id) => !engine.has(id))).toEqual([]);
          if (cheapest < Infinity) expect(solution.status).toBe('met');
          if (solution.status !== 'met') continue;
          expect(solution.weight).toBeLessThanOrEqual(cheapest);
          cheapest = solution.weight;
        }
      }),
      { ...RUNS, numRuns: 50 },
    );
  });

  test.each(['target', 'bicriteria'])('a target out of reach ends short in %s mode', async (mode) => {
    await fc.assert(
      fc.asyncProperty(kind.elements(8), async (elements) => {
        const problem = { objective, target: 1e4, mode, effort: 0.1 };
        const single = engineAfter(problem, elements).finish();
        const multi = await multiPassCover(problem, (offer) => elements.forEach((element) => offer(element)));
        expect([single.status, single.bicriteria, multi.status]).toEqual(['short', null, 'short']);
        if (objective.monotone) expect(single.value).toBe(f(elements));
        if (objective.monotone && mode === 'target') expect(multi.value).toBe(f(elements));
      }),
      { ...RUNS, numRuns: 40 },
    );
  });
});

test('section 2.3: two streams that differ only in their last element force the same memory until then', () => {
  const n = 200;
  const unit = (index) => ({ id: `u${index}`, weight: 1, payload: [`i${index}`] });
  const prefix = Array.from({ length: n - 1 }, (_, index) => unit(index));
  const jackpot = { id: 'last', weight: 1, payload: Array.from({ length: n }, (_, index) => `j${index}`) };

  const [first, second] = [unit(n), jackpot].map((last) => {
    const engine = engineAfter({ objective: coverage(), target: n, mode: 'bicriteria' }, prefix);
    expect(engine.solution().storedElements).toBeGreaterThanOrEqual(0.7 * n - 1);
    engine.offerElement(last);
    return engine.solution();
  });
  expect(first.value).toBeGreaterThanOrEqual(0.7 * n);
  // OPT is now 1, and memory falls to match.
  expect(second).toMatchObject({ status: 'met', elements: ['last'], storedElements: 1 });
});
