import { expect, test } from 'vitest';
import { countServed, greedyDepotCount } from '../../scripts/demo/judge.js';
import { depotSites, distanceKm, readZipCodes } from '../../scripts/demo/zip-codes.js';

const at = (zip: string, latitude: number, longitude: number) => ({ zip, place: zip, latitude, longitude });

test('a quarter of the way round the Earth is some 10,000 km', () => {
  expect(distanceKm(at('a', 0, 10), at('b', 0, 100))).toBeCloseTo(10_007.5, 1);
  expect(distanceKm(at('a', 60, 0), at('b', 30, 180))).toBeCloseTo(10_007.5, 1);
});

test('the sweep lists what a comparison of all pairs would, across the date line too', () => {
  const zipCodes = [...readZipCodes().filter((_, index) => index % 80 === 0), at('w', 52, 179.8), at('e', 52, -179.8)];
  const sites = depotSites(zipCodes);
  const within = (from) => zipCodes.filter((to) => distanceKm(from, to) <= 50).map(({ zip }) => zip);
  expect(sites.map(({ serves }) => serves.toSorted())).toEqual(zipCodes.map((code) => within(code).sort()));
  expect(sites[0].zip).toBe('00501');
  expect(sites.at(-1).serves).toEqual(['e', 'w']);
});

test('the judge counts each ZIP code once, and greedy takes the largest gain first', () => {
  // In a row, 40 km apart.
  const zipCodes = [0, 1, 2, 3, 4, 5].map((step) => at(`${step}`, step * 0.36, 0));
  expect(countServed(zipCodes, new Set(['1', '2']))).toBe(4);
  expect(greedyDepotCount(depotSites(zipCodes), 6)).toBe(2);
});
