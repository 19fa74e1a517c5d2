import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { RELEASES } from './release/fixtures.js';
import { problemIn } from './release/inputs.js';

const { Engine, readElement } = library;

const STATES = RELEASES.flatMap(({ version, savedStates }) =>
  Object.entries(savedStates).map(([name, state]) => ({ title: `${name} from ${version}`, ...state })),
);

describe.each(STATES)('a saved state of $title', (state) => {
  const { saved, before, after } = state;
  const problem = problemIn(library, state);

  it('restores with its elements, its sets and its solution', () => {
    const engine = Engine.restore(problem, saved);
    expect(engine.solution()).toMatchObject(state.solution);
    expect(saved.elements.map(({ id }) => engine.element(id))).toMatchObject(saved.elements);
    expect(engine.guesses().map(({ from }) => [from, engine.setsAt(from)])).toEqual(state.sets);
  });

  it('goes on as an engine that never stopped does', () => {
    const [restored, unbroken] = [Engine.restore(problem, saved), new Engine(problem, { autoRefresh: false })];
    for (const record of after) restored.offer(record);
    for (const record of [...before, ...after]) unbroken.offer(record);
    // With no refresh, the unbroken one still has every guess.
    for (const exponent of restored.guesses().flatMap(({ from, to }) => [from, to])) {
      expect(restored.setsAt(exponent)).toEqual(unbroken.setsAt(exponent));
    }

    const { status, elements, value, weight } = restored.finish();
    const { objective } = problem;
    const chosen = [...before, ...after]
      .filter(({ id }) => elements.includes(id))
      .map((record) => readElement(objective, record.id, record.weight, record[objective.field]));
    expect(status).toBe('met');
    expect(value).toBeCloseTo(objective.value(chosen), 9);
    expect(weight).toBe(chosen.reduce((sum, element) => sum + element.weight, 0));
    if (problem.budget !== undefined) expect(value).toBeGreaterThanOrEqual(state.solution.value);
    else if (problem.mode !== 'bicriteria') expect(weight).toBeLessThanOrEqual(state.solution.weight);
  });
});
