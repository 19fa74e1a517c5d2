import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, decodeSubscription, encodeSubscription } from '../../src/kafka/assignor.js';

const places = (topic: string, ...partitions: number[]) => partitions.map((partition) => ({ topic, partition }));

test('as members come and go, each partition has one owner, shares are even, and nobody both gains and loses', () => {
  const membership = fc.uniqueArray(fc.constantFrom(...'abcdefg'), { minLength: 1 });
  const property = fc.property(fc.nat(20), fc.nat(4), fc.array(membership), (inputs, candidates, generations) => {
    const counts = new Map(Object.entries({ inputs, candidates }));
    let before = new Map();
    generations.forEach((ids, generation) => {
      const subscription = (id) => ({ topics: [...counts.keys()], held: before.get(id) ?? [], generation });
      const members = new Map(ids.map((id) => [id, decodeSubscription(encodeSubscription(subscription(id)))]));
      const after = assign(members, counts);

      for (const [topic, count] of counts) {
        const share = (held = []) => held.filter((place) => place.topic === topic).map(({ partition }) => partition);
        const shares = ids.map((id) => share(after.get(id)));
        const sizes = shares.map(({ length }) => length);
        expect(shares.flat().sort((a, b) => a - b)).toEqual([...Array(count).keys()]);
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
        ids.forEach((id, index) => {
          const held = share(before.get(id));
          const kept = held.filter((partition) => shares[index].includes(partition));
          expect(kept).toHaveLength(Math.min(held.length, sizes[index]));
        });
      }
      before = after;
    });
  });
  fc.assert(property, { seed: 7, numRuns: 100 });
});

test('the newer of two claims wins, and a topic goes only to its subscribers', () => {
  const members = new Map([
    ['stale', { topics: ['t'], held: places('t', 0, 9), generation: 1 }],
    ['current', { topics: ['t', 'u'], held: places('t', 0), generation: 2 }],
  ]);
  expect(Object.fromEntries(assign(members, new Map(Object.entries({ t: 2, u: 2 }))))).toEqual({
    stale: places('t', 1),
    current: [...places('t', 0), ...places('u', 0, 1)],
  });
});
