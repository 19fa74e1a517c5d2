import { once } from 'node:events';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { boardFor } from '../../src/objectives/wasm/crew.js';
import { createRandom } from '../../src/core/search/random.js';
import { LeadChooser } from '../../src/objectives/neighbours/leads.js';
import { principalAxes } from '../../src/objectives/neighbours/principal-axes.js';
import { radius } from '../../src/objectives/radius.js';
import { createRoutines } from '../../src/objectives/vectors/simd.js';
import { dot, squaredDistance } from './formulas.js';

const listOf = (length, make) => Array.from({ length }, (_, at) => make(at));
const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** Sorted by cluster, with later coordinates ever narrower, as those of embeddings are along their axes. */
function clustered(count, width, seed = 1) {
  const random = createRandom(seed);
  const noise = () => listOf(width, (axis) => (random() - 0.5) / (1 + axis / 4));
  const centres = listOf(40, noise);
  return listOf(count, (at) => noise().map((entry, axis) => centres[Math.floor((40 * at) / count)][axis] + entry / 3));
}

function finderFor(options) {
  const { itemization } = radius(options);
  return (point) => {
    const rows = [];
    itemization.forEachItem([...point], (id) => rows.push(id - 1));
    return rows;
  };
}

/** Asks about some points singly, then about the first until all pairs are worked out, and then about the same again. */
function expectPlainAnswers(references, limit, isNear, strangers = []) {
  const find = finderFor({ references, ...limit });
  const asked = [...references.filter((_, row) => row % 111 === 36), references.at(-1), ...strangers];
  const expected = asked.map((point) => [...references.keys()].filter((row) => isNear(point, references[row])).join());
  expect(asked.map((point) => find(point).join())).toEqual(expected);
  references.slice(0, 40).forEach(find);
  expect(asked.map((point) => find(point).join())).toEqual(expected);
}

afterEach(() => vi.unstubAllGlobals());

describe.each([
  [2101, 33, [0.97]],
  [301, 50, [-1, 0.5, 0.9]],
])('among %d points of %d numbers', (count, width, cosines) => {
  const points = clustered(count, width);
  const strangers = clustered(10, width).map((point, at) => point.map((entry) => entry * 2 ** (at - 2)));

  test.each(cosines)('finds those with a cosine of at least %d', (minSimilarity) => {
    const references = points
      .with(
        36,
        points[0].map(() => 0),
      )
      .with(147, points[5]);
    expectPlainAnswers(references, { minSimilarity }, (a, b) => cosine(a, b) >= minSimilarity, strangers);
  });

  test('finds those within a distance, far from the origin, where many lie exactly at the limit', () => {
    const [references, others] = [points, strangers].map((list) =>
      list.map((point) => point.map((entry) => 1e9 + Math.round(20 * entry))),
    );
    expectPlainAnswers(references, { within: 6 }, (a, b) => squaredDistance(a, b) <= 36, others);
  });
});

test('in a crowd of near copies, finds every neighbour and gives twins alone the same key', () => {
  const random = createRandom(3);
  const others = clustered(300, 12);
  const crowd = listOf(1100, () => others[7].map((entry) => entry + 0.02 * random()));
  const references = [...others.slice(0, 150), ...crowd, ...others.slice(150), crowd[5], others[200]];
  const isNear = (a, b) => cosine(a, b) >= 0.97;
  expectPlainAnswers(references, { minSimilarity: 0.97 }, isNear);
  const { twinKeyOf } = radius({ references, minSimilarity: 0.97 }).itemization;
  const asked = references.filter((_, row) => row % 5 === 0);
  const firstAlike = (keys) => keys.map((key) => keys.indexOf(key));
  const plain = firstAlike(asked.map((point) => references.map((other) => Number(isNear(point, other))).join('')));
  expect(firstAlike(asked.map(twinKeyOf))).toEqual(plain);
  expect(new Set(plain).size).toBeLessThan(100);
});

test('tells apart cosines that 16 bits cannot', () => {
  const [u, v] = [Math.sin, Math.cos].map((wave) => listOf(50, (i) => wave((2 * Math.PI * i) / 50)));
  // Two fans in one plane, whose angles differ by about the limit.
  const angles = listOf(300, (at) => (at % 2) * 0.5 + at * 1e-8);
  const references = angles.map((angle) => u.map((entry, i) => entry * Math.cos(angle) + v[i] * Math.sin(angle)));
  const minSimilarity = Math.cos(0.5 + 2e-8);
  expectPlainAnswers(references, { minSimilarity }, (a, b) => cosine(a, b) >= minSimilarity);
});

test('gives the same answers without WebAssembly', () => {
  const references = clustered(300, 40);
  const quick = references.map(finderFor({ references, minSimilarity: 0.9 }));
  vi.stubGlobal('WebAssembly', undefined);
  expect(references.map(finderFor({ references, minSimilarity: 0.9 }))).toEqual(quick);
});

test('leads are short where that rules most pairs out, and never further apart than their positions', () => {
  const positions = clustered(2101, 33).map((point) => Float64Array.from(point));
  const chooser = new LeadChooser();
  const leads = chooser.leadsFor(2101, 33, 0.1, (row) => positions[row]);
  expect(leads.width).toBeLessThan(33);
  expect(chooser.leadsFor(2100, 33, 0.1, (row) => positions[row])).toBe(leads);
  for (const position of positions.slice(1, 200)) {
    const between = squaredDistance(leads.of(position).slice(), leads.of(positions[0]));
    expect(between).toBeLessThanOrEqual(squaredDistance(position, positions[0]));
  }
});

test.each([
  ['zeros', () => listOf(40, () => 0)],
  ['one point', () => listOf(40, (axis) => axis)],
  ['a plane', (at) => listOf(40, (axis) => (axis % 2 ? at : 1e6))],
])('axes are orthonormal even if the sample is %s', (_, pointAt) => {
  const axes = principalAxes(
    listOf(64, (at) => Float64Array.from(pointAt(at))),
    15,
    createRoutines(),
  );
  const rows = listOf(15, (row) => axes.subarray(40 * row, 40 * row + 40));
  for (const a of rows) for (const b of rows) expect(dot(a, b)).toBeCloseTo(Number(a === b), 13);
});

describe('threads, which run the built files', async () => {
  const built = (name) => import(new URL(`../../dist/objectives/neighbours/${name}.js`, import.meta.url).href);
  const [{ allPairs, callHelper, threadsFor }, { Sieve }] = await Promise.all([built('all-pairs'), built('sieve')]);
  const sieveOn = (threads) => {
    const sieve = Sieve.create({ count: 1500, dimensions: 20, leadWidth: 20, threads, reach: 2000, doubt: 0 });
    const positions = clustered(1500, 20).map((point) => Float64Array.from(point, (entry) => 10_000 * entry));
    positions.forEach((position, row) => sieve.set(row, position, position));
    return sieve;
  };
  const textOf = (blocks) => [...blocks].sort((a, b) => a.index - b.index).map(({ pairs }) => pairs.join());

  test('another thread finds the same pairs, and so do several together', async () => {
    const alone = textOf(allPairs(sieveOn(1)));
    const board = boardFor(alone.length);
    board.states.fill(1);
    const port = callHelper(sieveOn(2), 1, board);
    const blocks = [];
    port.on('message', (block) => blocks.push(block));
    await once(port, 'close');
    expect(textOf(blocks)).toEqual(alone);
    expect(textOf(allPairs(sieveOn(3)))).toEqual(alone);
  });

  test('none is started for small work', () => {
    expect(threadsFor(10_000, 384)).toBe(1);
  });
});
