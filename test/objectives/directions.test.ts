import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/search/random.js';
import { Engine, radius, readElement } from '../../src/index.js';
import { dot } from './formulas.js';

const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const valueAt = (objective, vector) => objective.value([readElement(objective, 'row', 1, vector)]);

test.each([-0.2, 0.3, 0.9])('reaches the references with a cosine of at least %d', (minSimilarity) => {
  const random = createRandom(1);
  const references = Array.from({ length: 200 }, () => Array.from({ length: 4 }, () => random() - 0.5));
  const objective = radius({ references, minSimilarity });
  for (const vector of references.slice(0, 30)) {
    expect(valueAt(objective, vector)).toBe(references.filter((one) => cosine(one, vector) >= minSimilarity).length);
  }
});

test('a cosine at the limit counts, length does not matter, and zeros are similar to nothing', () => {
  const references = [
    [0.1, 0.2, 0.3],
    [1e-200, 2e-200, 3e-200],
    [3e99, 6e99, 9e99],
    [0, 0, 0],
    [0.1, 0.2, 0.30001],
  ];
  expect(valueAt(radius({ references, minSimilarity: 1 }), [0.7, 1.4, 2.1])).toBe(3);
  expect(valueAt(radius({ references, minSimilarity: -1 }), [-1, -2, -3])).toBe(4);
  expect(valueAt(radius({ references, minSimilarity: -1 }), [0, 0, 0])).toBe(0);
  expect(valueAt(radius({ references: [[3, 4]], minSimilarity: 0.6 }), [1, 0])).toBe(1);
});

test('refuses both limits, neither, one that is no cosine, and a vector of another length', () => {
  const references = [{ id: 'a', vector: [1, 0] }];
  expect(() => radius({ references })).toThrow('either within');
  expect(() => radius({ references, within: 1, minSimilarity: 0.5 })).toThrow('either within');
  expect(() => radius({ references, minSimilarity: 85 })).toThrow('from -1 to 1');
  expect(() => valueAt(radius({ references, minSimilarity: 0.5 }), [1, 0, 0])).toThrow('vector has length 3');
});

test('assigns each point of a demand that changes to the most similar chosen element', () => {
  const engine = new Engine({ objective: radius({ references: [], minSimilarity: 0.55 }), target: '100%' });
  const vectors = { east: [1, 0], north: [0, 2], between: [3, 4], gone: [-1, 0] };
  for (const [id, vector] of Object.entries(vectors)) engine.addDemand({ id, vector });
  engine.removeDemand('gone');
  engine.offer({ id: 'x', vector: [5, 0] });
  engine.offer({ id: 'y', vector: [0, 5] });
  expect(engine.solution().status).toBe('met');
  expect(engine.assignments()).toEqual(
    expect.arrayContaining([
      { item: 'east', element: 'x', similarity: 1 },
      { item: 'north', element: 'y', similarity: 1 },
      { item: 'between', element: 'y', similarity: 0.8 },
    ]),
  );
});
