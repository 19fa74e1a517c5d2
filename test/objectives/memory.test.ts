import { serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { coverage } from '../../src/objectives/coverage.js';
import { diverseCoverage } from '../../src/objectives/diverse-coverage.js';
import { features } from '../../src/objectives/features.js';
import { logDet } from '../../src/objectives/log-det.js';

/** The size of everything that a family can reach, leaving out functions. */
function sizeOf(value, seen = new Set()) {
  if (typeof value === 'function' || seen.has(value)) return 0;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return serialize(value).length;
  seen.add(value);
  const parts = value instanceof Map ? [...value].flat() : Object.values(value);
  return parts.reduce((sum, part) => sum + sizeOf(part, seen), 0);
}

const CASES = [
  ['features', features(), (n) => ({ [`word ${n}`]: 1, common: 2 })],
  ['diverse-coverage', diverseCoverage(), (n) => [`item ${n}`, 'common']],
  ['coverage with needs', coverage({ need: 2 }), (n) => ({ [`item ${n}`]: 1, common: 2 })],
  ['log-det', logDet(), (n) => [n, 1]],
];

test.each(CASES)('%s keeps nothing of elements that were turned down or cleared', (_, objective, payloadOf) => {
  const family = objective.createSets();
  let next = 1000;
  const offer = () => {
    family.load({ id: String(next), weight: 1, payload: payloadOf(next++) });
    family.gains(Int32Array.of(0, 1), 2, new Float64Array(32));
  };
  offer();
  family.add(0);
  const sizeAfter = (rounds) => {
    for (let round = 0; round < rounds; round++) {
      offer();
      family.add(1);
      family.clear([1]);
      offer();
    }
    return sizeOf(family);
  };
  const settled = sizeAfter(10);
  expect(sizeAfter(1000)).toBeLessThan(settled * 1.1);
});

test('a diverse-coverage selection can hold a large pool with no table of pairs', () => {
  const pool = Array.from({ length: 30_000 }, (_, n) => ({ id: `${n}`, weight: 1, payload: [`${n}`, `${n + 1}`] }));
  const selection = diverseCoverage({ lambda: 3 }).createSelection(pool);
  for (const index of pool.keys()) selection.add(index);
  expect(selection.loss(0)).toBeCloseTo(0, 12);
  expect(selection.loss(1)).toBeCloseTo(-2, 12);
});
