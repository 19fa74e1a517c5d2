import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/search/random.js';
import { fixRows, sumRows, sumRowsPlainly } from '../../src/objectives/vectors/row-sums.js';
import { createRoutines } from '../../src/objectives/vectors/simd.js';

const TERMS = {
  product: (r, v) => r * v,
  squaredDifference: (r, v) => (r - v) ** 2,
  excess: (r, v) => (v > r ? v - r : 0),
};

test('the SIMD routines assemble, so the other tests do exercise them', () => {
  expect(createRoutines()).toBeDefined();
});

test.each(Object.keys(TERMS))('%s: SIMD and plain sums are right, and equal to the last bit', (term) => {
  const random = createRandom(1);
  const numbers = (length) => Float64Array.from({ length }, () => random() - 0.5);
  // These shapes have no full step, no remainder, both, several chunks, and rows longer than the first memory.
  for (const [count, width] of [
    [1, 1],
    [5, 7],
    [3, 8],
    [4, 21],
    [700, 30],
    [2, 20_001],
  ]) {
    const [rows, vector] = [numbers(count * width), numbers(width)];
    const [copied, fixed, plain] = [numbers(count), numbers(count), numbers(count)];
    sumRows(term, rows, vector, copied);
    fixRows(term, rows, width)(vector, fixed);
    sumRowsPlainly(term, rows, vector, plain);
    expect(copied).toEqual(plain);
    expect(fixed).toEqual(plain);
    const last = vector.reduce((sum, entry, i) => sum + TERMS[term](rows[(count - 1) * width + i], entry), 0);
    expect(plain[count - 1]).toBeCloseTo(last, 8);
  }
});

test('the vector objectives work where there is no WebAssembly', () => {
  const source = new URL('../../src/objectives/facility-location.ts', import.meta.url);
  const script = `
    const { facilityLocation } = await import(${JSON.stringify(source)});
    delete globalThis.WebAssembly;
    const sets = facilityLocation({ references: [[1, 2], [3, 4]], similarity: 'dot' }).createSets();
    process.stdout.write(String(sets.load({ id: 'a', weight: 1, payload: [1, 10] })));`;
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script]);
  expect(String(output)).toBe('64');
});
