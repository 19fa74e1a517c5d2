import { expect, test } from 'vitest';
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

test('a moved bound or target is a point, and the last change of ids outlasts solutions that change none', () => {
  const history = new History();
  const same = {
    group: 'g',
    value: 9,
    weight: 5,
    target: 9,
    lowerBound: null,
    upperBound: null,
    added: [],
    removed: [],
  };
  history.record({ ...same, sequence: 1, timestamp: 10, added: ['a', 'b', 'c', 'd'], removed: ['e'] });
  history.record({ ...same, sequence: 2, timestamp: 20, lowerBound: 4 });
  history.record({ ...same, sequence: 3, timestamp: 30, lowerBound: 4, target: 8 });
  expect(history.of('g')).toMatchObject([
    { goal: 9, bound: null },
    { goal: 9, bound: 4 },
    { goal: 8, bound: 4 },
  ]);
  expect(history.lastChange('g')).toEqual({
    time: 10,
    added: { count: 4, first: ['a', 'b', 'c'] },
    removed: { count: 1, first: ['e'] },
  });
});
