import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Batch } from '../../src/core/batch.js';
import { createRandom } from '../../src/core/search/random.js';

// Threads run the built files.
const built = (path) => new URL(`../../dist/objectives/${path}.js`, import.meta.url);
const [{ LookAhead }, { RoughRows, round }, { createRoutines }, { boardFor, sharedWords }, { startThread }] =
  await Promise.all(
    ['vectors/look-ahead', 'vectors/rough-rows', 'vectors/simd', 'wasm/crew', 'wasm/start-thread'].map(
      (path) => import(built(path).href),
    ),
  );

const WIDTH = 21;
const random = createRandom(1);
const vectors = Array.from({ length: 600 }, () => Array.from({ length: WIDTH }, () => random() - 0.5));
const rowsOf = () => new RoughRows(createRoutines(), Float64Array.from(vectors.slice(0, 37).flat()), WIDTH);

function alone(rows, vector, length) {
  rows.multiply(vector, length);
  return rows.products.join();
}

test('another thread works out the same products', async () => {
  const rows = rowsOf();
  const [blocks, board] = [rows.blocks.share(2), boardFor(2)];
  for (const at of [0, 1, 2]) round(vectors[at], 3, blocks.vectorAt(32 + at));
  board.states[1] = 3;
  startThread(built('vectors/thread'), {
    board,
    shape: blocks.shape,
    memory: blocks.routines.memory,
    threads: sharedWords(1),
  });
  while (Atomics.load(board.states, 1) !== 0) await setTimeout(5);
  for (const at of [0, 1, 2]) expect(blocks.productsAt(32 + at).join()).toBe(alone(rows, vectors[at], 3));
});

test.each([0, 2])('with %d helpers, products are right whatever comes in place of what was expected', (helpers) => {
  const [rows, plain] = [rowsOf(), rowsOf()];
  const ahead = new LookAhead(rows, (exact, length) => (exact === vectors[7] ? undefined : { exact, length }));
  ahead.callHelpers(helpers);
  for (const expected of [vectors, vectors.slice(5, 40)]) {
    ahead.expect(expected);
    for (let at = 0; at < vectors.length; at += at > 7 && random() < 0.1 ? 9 : 1) {
      const vector = at % 50 === 20 ? vectors[at - 15] : vectors[at];
      const length = at < 300 ? 3 : 4;
      expect(ahead.multiply(vector, length)).toBe(at === 7 ? 0 : length);
      if (at !== 7) expect(rows.products.join()).toBe(alone(plain, vector, length));
    }
  }
});

test('a batch keeps the order of each taker, and offers a vector of another length at once', () => {
  const seen: string[] = [];
  const [a, b] = ['a', 'b'].map((name) => ({
    lookAhead: (elements) => elements.length > 0 && seen.push(`${name} expects ${elements.length}`),
    offerElement: ({ id }) => seen.push(`${name}${id}`),
  }));
  const batch = new Batch();
  [a, b, a, b, a, a].forEach((taker, id) =>
    batch.offer(taker, { id: `${id}`, weight: 1, payload: id < 5 ? [1] : [1, 2] }),
  );
  expect(seen).toEqual(['a0', 'b1', 'a expects 2', 'a2', 'a4', 'a5']);
  batch.flush();
  expect(seen.slice(6)).toEqual(['b expects 1', 'b3']);
});
