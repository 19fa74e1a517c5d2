import { describe, expect, test } from 'vitest';
import { generateRecords } from '../../bench/generate.js';
import { coverage, cut, Engine, multiPassCover, RecordError, UsageError } from '../../src/index.js';

function engineWith(problem, records, options = {}) {
  const engine = new Engine({ objective: coverage(), ...problem }, options);
  for (const record of records) engine.offer(record);
  return engine;
}

describe('a problem', () => {
  test.each([
    [{}, 'give either a target or a budget'],
    [{ target: 1, budget: 1 }, 'give either a target or a budget'],
    [{ target: 0 }, 'target must be a number above 0, not 0'],
    [{ target: '5' }, 'target must be a number above 0, not "5"'],
    [{ target: 1, epsilon: 1 }, 'epsilon must be at least 0.01 and below 1, not 1'],
    [{ target: 1, mode: 'fast' }, 'mode must be one of target, bicriteria, not "fast"'],
    [{ budget: 1, bound: 4 }, 'a bound goes with a target'],
    [{ target: 1, objective: 'coverage' }, 'objective must be an objective'],
  ])('%j is refused', (problem, message) => {
    expect(() => engineWith(problem, [])).toThrow(UsageError);
    expect(() => engineWith(problem, [])).toThrow(message);
  });

  test('with a budget is refused by multi-pass', async () => {
    await expect(multiPassCover({ objective: coverage(), budget: 1 }, () => {})).rejects.toThrow('needs a target');
  });

  test('whose bound is too low says so', () => {
    const solution = engineWith({ target: 1, bound: 2 }, [{ id: 'a', weight: 50, items: ['x'] }]).finish();
    expect(solution).toMatchObject({ status: 'short', notes: [expect.stringContaining('bound of 2')] });
  });
});

describe('a record', () => {
  test.each([
    [{ items: [] }, 'missing-field'],
    [{ id: 'a' }, 'missing-field'],
    [{ id: {}, items: [] }, 'invalid-id'],
    [{ id: '\uD800', items: [] }, 'invalid-id'],
    [{ id: 'a', weight: -1, items: [] }, 'invalid-weight'],
    [{ id: 'a', weight: NaN, items: [] }, 'invalid-weight'],
    [{ id: 'a', weight: 1e301, items: [] }, 'limit-exceeded'],
    [{ id: 'a', items: 'x' }, 'invalid-payload'],
    [{ id: 'a', items: [null] }, 'invalid-payload'],
    [null, 'invalid-payload'],
  ])('%j is refused as %s', (record, code) => {
    const engine = engineWith({ target: 1 }, []);
    expect(() => engine.offer(record)).toThrow(RecordError);
    expect(() => engine.offer(record)).toThrow(expect.objectContaining({ code }));
    expect(engine.stats().storedElements).toBe(0);
  });

  test('has numbers read as digits, a weight of 1 by default, and repeated items counted once', () => {
    const solution = engineWith({ target: 9 }, [{ id: 1234567890123456789n, items: [7, '7', '__proto__'] }]).finish();
    expect(solution).toMatchObject({ elements: ['1234567890123456789'], weight: 1, value: 2 });
  });

  test('with a stored id is skipped, yet a screen passes it on if it differs', () => {
    const engine = engineWith({ target: 5 }, [{ id: 'a', items: ['x'] }]);
    expect(engine.offer({ id: 'a', items: ['x', 'y'] })).toBe(false);
    expect(engine.mayStore({ id: 'a', weight: 1, payload: ['x'] })).toBe(false);
    expect(engine.mayStore({ id: 'a', weight: 1, payload: ['x', 'y'] })).toBe(true);
  });

  test('with a negative edge is refused with the reason, and a self-loop counts nothing', () => {
    const engine = engineWith({ objective: cut(), target: 9 }, [{ id: 'a', edges: { a: 5, b: 1.5 } }]);
    expect(() => engine.offer({ id: 'b', edges: { a: -1 } })).toThrow('not submodular');
    expect(engine.finish().value).toBe(1.5);
  });
});

test('no elements give an empty answer that is short', () => {
  expect(engineWith({ target: 1 }, []).finish()).toMatchObject({ status: 'short', elements: [], bicriteria: null });
});

test('a target that is missed by rounding alone is met', () => {
  const objective = coverage({ values: new Map(Object.entries({ x: 0.1, y: 0.7 })) });
  const solution = engineWith({ objective, target: 0.8 }, [{ id: 'a', items: ['x', 'y'] }]).finish();
  expect(solution).toMatchObject({ status: 'met', value: 0.8 });
});

test('the same seed gives the same answer', () => {
  const solve = () => engineWith({ target: 600, effort: 0.02, seed: 7 }, generateRecords(1500)).finish();
  expect(solve()).toEqual(solve());
});

describe('restore', () => {
  const problem = { objective: coverage(), target: 2 };
  const engine = engineWith(problem, [{ id: 'a', items: ['x', 'y'] }]);
  engine.refresh();

  test.each([
    [{ target: 3 }, {}, 'target was 2 and is now 3'],
    [{ objective: coverage({ values: new Map([['x', 2]]) }) }, {}, 'objective.values was not set'],
    [{}, { version: 3 }, 'format version 3'],
    [{}, { elements: [] }, 'names "a", which is not stored'],
  ])('refuses case %#', (change, damage, message) => {
    expect(() => Engine.restore({ ...problem, ...change }, { ...engine.save(), ...damage })).toThrow(message);
  });
});
