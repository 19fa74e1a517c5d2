import { expect, test } from 'vitest';
import { describePublished } from '../../src/cli/solution/describe.js';

const solution = (figures = {}) => ({
  ...{ group: 'north', sequence: 2, timestamp: 0, status: 'met', target: 3, budget: null, value: 3, weight: 4 },
  ...{ elements: ['a', 'b'], guesses: 3, storedElements: 5, limited: false, settled: true, notes: [] },
  ...{ lowerBound: null, upperBound: null, gap: null, added: null, removed: null, stable: null, asOf: null },
  ...figures,
});
const describe = (figures, previous) => describePublished(solution(figures), { isGrouped: false, previous });

test('it says when an answer is not settled, unless a limit is the cause', () => {
  expect(describe({ settled: false })).toContain('not settled');
  expect(describe({})).not.toContain('settled');
  expect(describe({ settled: false, limited: true })).not.toContain('review');
});

test('it names what differs from the solution printed before, and nothing without one', () => {
  const many = Array.from({ length: 23 }, (_, index) => `old${index}`);
  const text = describe({ elements: ['a', 'new\u001b[2J'] }, solution({ elements: ['a', ...many] }));
  expect(text).toContain('  added:  "new\\u001b[2J"\n');
  expect(text).toContain(`  removed: ${many.slice(0, 20).join(', ')} and 3 more\n`);
  expect(describe({}, solution())).not.toMatch(/added|removed/);
  expect(describe({ added: ['a'], removed: ['c'] })).not.toMatch(/added|removed/);
});

test('it says whether an answer is stable, and up to when, unless its member did not', () => {
  expect(describe({ stable: true, asOf: 1000 })).toContain(
    '  stable: it accounts for the input up to 1970-01-01T00:00:01',
  );
  expect(describe({ stable: false, asOf: 1000 })).toMatch(/not stable yet: .*00:00:01/);
  expect(describe({ stable: false })).toContain('first backlog');
  expect(describe({})).not.toContain('stable');
});
