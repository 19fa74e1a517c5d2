import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromSource } from '../../src/core/state/pool-source.js';
import { cut } from '../../src/objectives/cut.js';
import { graphOf } from '../../src/objectives/cut/graph.js';
import { RUNS } from '../support/instances.js';

const objective = cut();
const name = fc.nat(30).map((number) => (number % 3 === 0 ? `the vertex é${number}` : `${number}`));
const vertex = fc
  .tuple(name, fc.oneof(fc.array(name), fc.dictionary(name, fc.integer({ min: 1, max: 9 }))))
  .map(([id, edges]) => ({ id, weight: 1, payload: objective.parse(edges, id) }));
const change = fc.record({ added: fc.array(vertex), dropEvery: fc.integer({ min: 1, max: 6 }) });

test('a graph does not depend on the pools before it, and gives the gains of the formula', () => {
  fc.assert(
    fc.property(fc.array(change, { minLength: 2 }), (changes) => {
      const source = {};
      let pool = [];
      for (const { added, dropEvery } of changes) {
        pool = pool.filter((_, index) => (index + 1) % dropEvery !== 0);
        for (const element of added) if (!pool.some(({ id }) => id === element.id)) pool.push(element);
        expect(graphOf(fromSource(pool, source))).toEqual(graphOf([...pool]));
      }
      const selection = objective.createSelection(pool);
      pool.forEach((_, index) => {
        expect(selection.gain(index)).toBe(
          objective.value(pool.slice(0, index + 1)) - objective.value(pool.slice(0, index)),
        );
        selection.add(index);
      });
    }),
    { ...RUNS, numRuns: 60 },
  );
});
