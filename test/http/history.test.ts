import { expect, test } from 'vitest';
import { Changes } from '../../src/http/changes.js';
import { History } from '../../src/http/history.js';

test('it keeps changes only, in order of time', () => {
  const history = new History();
  const record = (sequence, timestamp, value) => history.record({ group: 'g', sequence, timestamp, value, weight: 1 });
  record(1, 100, 5);
  record(2, 200, 5);
  record(3, 300, 6);
  record(1, 100, 5);
  record(4, 250, 7);
  expect(history.of('g').map(({ time, value }) => [time, value])).toEqual([
    [100, 5],
    [300, 6],
    [300, 7],
  ]);
});

test('a long run stays bounded, and keeps both ends and what held for long', () => {
  const history = new History();
  for (let sequence = 1; sequence <= 5000; sequence++) {
    const timestamp = sequence + (sequence > 77 ? 1e6 : 0);
    history.record({ group: 'g', sequence, timestamp, value: sequence, weight: 1 });
  }
  const values = history.of('g').map(({ value }) => value);
  expect(values).toHaveLength(300);
  expect(values).toEqual(expect.arrayContaining([1, 77, 5000]));
});

test('a moved bound or target is a point', () => {
  const history = new History();
  const same = { group: 'g', value: 9, weight: 5, target: 9, lowerBound: null, upperBound: null };
  history.record({ ...same, sequence: 1, timestamp: 10 });
  history.record({ ...same, sequence: 2, timestamp: 20, lowerBound: 4 });
  history.record({ ...same, sequence: 3, timestamp: 30, lowerBound: 4, target: 8 });
  expect(history.of('g')).toMatchObject([
    { goal: 9, bound: null },
    { goal: 9, bound: 4 },
    { goal: 8, bound: 4 },
  ]);
});

test('changes are net, from one stable answer to the next, and only whole ones are forgotten', () => {
  const changes = new Changes();
  const record = (elements, stable = true) => changes.record({ group: 'g', elements, stable, weight: elements.length });
  record(['a', 'b']);
  record(['a', 'x'], false);
  record(['c', 'x', 'b'], false);
  record(['c', 'b', 'd']);
  record(['d', 'c', 'b']);
  expect(changes.of('g')).toMatchObject([{ added: ['c', 'd'], removed: ['a'], weights: [2, 3] }]);

  for (let round = 0; round < 30; round++) record([`id ${round}`]);
  expect(changes.of('g').map(({ added }) => added[0])).toEqual(
    [29, 28, 27, 26, 25, 24, 23, 22, 21, 20].map((n) => `id ${n}`),
  );
  record(Array.from({ length: 100_001 }, (_, index) => String(index)));
  expect(changes.of('g').map(({ added }) => added.length)).toEqual([100_001]);
});
