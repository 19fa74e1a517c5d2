import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  allSubsets,
  engineAfter,
  epsilons,
  KINDS,
  mostValue,
  pick,
  RUNS,
  weightFactor,
  weightOf,
} from '../../support/instances.js';

const SLACK = 1 + 1e-9;

describe.each(KINDS)('$name', (kind) => {
  const { objective, f } = kind;
  const problems = fc.record({
    budget: fc.constantFrom(0.25, 1, 3, 25),
    epsilon: epsilons,
    mode: fc.constantFrom('target', 'bicriteria'),
    maximizer: fc.constantFrom('double-greedy', 'derandomized'),
  });

  test('Theorem 4: the paper’s answer is worth γ(1−ε)·OPT, within a multiple of the budget', () => {
    fc.assert(
      fc.property(kind.elements(9), problems, (elements, problem) => {
        const { budget, epsilon } = problem;
        const optimum = mostValue(allSubsets(elements, f), budget);
        const engine = engineAfter({ objective, ...problem }, elements);
        const { bicriteria } = engine.solution();
        if (optimum === 0) return void expect(bicriteria).toBeNull();

        expect(bicriteria.value).toBe(f(pick(elements, bicriteria.elements)));
        expect(Number.isFinite(bicriteria.guess)).toBe(true);
        expect(bicriteria.value * SLACK).toBeGreaterThanOrEqual(bicriteria.gamma * (1 - epsilon) * optimum);
        expect(bicriteria.weight).toBeLessThanOrEqual(weightFactor(epsilon) * budget);
        // Lemma 3 needs a live guess with OPT/(1+ε) < τ ≤ OPT.
        const exponent = -Math.floor(Math.log(optimum * SLACK) / Math.log(1 + epsilon));
        expect(engine.setsAt(exponent)).toBeDefined();
      }),
      RUNS,
    );
  });

  test('the top-level answer fits the budget, and is nearly always the optimum', () => {
    let optimal = 0;
    fc.assert(
      fc.property(kind.elements(9), problems, (elements, problem) => {
        const solution = engineAfter({ objective, ...problem, effort: 0.3 }, elements).finish();
        const chosen = pick(elements, solution.elements);
        expect(solution).toMatchObject({ status: 'met', value: f(chosen), weight: weightOf(chosen) });
        expect(solution.weight).toBeLessThanOrEqual(problem.budget);
        if (solution.value === mostValue(allSubsets(elements, f), problem.budget)) optimal++;
      }),
      RUNS,
    );
    expect(optimal / RUNS.numRuns).toBeGreaterThan(0.95);
  });
});
