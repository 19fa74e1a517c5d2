import { expect, test } from 'vitest';
import { createRandom } from '../../src/core/search/random.js';
import { coverage, Engine, radius, readElement } from '../../src/index.js';
import { haversineKm, squaredDistance } from './formulas.js';
import { refusal } from './refusal.js';

const valueAt = (objective, point) => objective.value([readElement(objective, 'site', 1, point)]);
const reaches = (within, from, to) => valueAt(radius({ references: [to], within }), from) === 1;
const listOf = (length, make) => Array.from({ length }, make);

test.each([0.5, 300, 5000, 19_000, 30_000])('finds what lies within %d km, anywhere on the Earth', (km) => {
  const random = createRandom(1);
  const anywhere = () => [180 * random() - 90, 360 * random() - 180];
  const places = [
    [90, 0],
    [90, 77],
    [-90, 0],
    [0, 180],
    [0, -180],
    [0, 179.999],
    [12, 359],
    [12, -1],
    ...listOf(300, anywhere),
  ];
  const objective = radius({ references: places, within: `${km}km` });
  for (const site of places.slice(0, 40)) {
    expect(valueAt(objective, site)).toBe(places.filter((place) => haversineKm(site, place) <= km).length);
  }
});

test.each([1, 2, 3, 7])('finds what lies within a plain distance in %d dimensions', (dimensions) => {
  const random = createRandom(2);
  const points = listOf(300, () => listOf(dimensions, (_, axis) => (1 + axis) * random()));
  const objective = radius({ references: points, within: dimensions / 3 });
  for (const site of points.slice(0, 30)) {
    expect(valueAt(objective, site)).toBe(
      points.filter((point) => squaredDistance(site, point) <= (dimensions / 3) ** 2).length,
    );
  }
});

test('a point exactly at the limit counts, and one just past it does not', () => {
  const degree = (6371 * Math.PI) / 180;
  const atLimit = [
    [0.3, [0.1], [0.4]],
    [0.5, [1e6 + 0.1, 0.2], [1e6 + 0.4, 0.6]],
    [degree, [52, 13], [53, 13], 'km'],
    [1000 * degree, [0, 179.5], [0, -179.5], 'm'],
    [(2 * degree) / 1.609344, [89, 10], [89, -170], ' MI'],
  ];
  for (const [distance, from, to, unit = ''] of atLimit) {
    expect([reaches(distance + unit, from, to), reaches(distance * (1 - 1e-7) + unit, from, to)]).toEqual([
      true,
      false,
    ]);
  }
  expect(reaches('0km', [52.5, 13.4], [52.5, 13.4])).toBe(true);
});

test.each([{}, { need: 2 }, { needs: { 3: 2, 8: 1, 20: 3 } }, { needs: [3, 8, 20] }])(
  'stores what coverage stores of the same lists, with %j',
  (needs) => {
    const random = createRandom(3);
    const [references, sites] = [60, 150].map((count) => listOf(count, () => [10 * random(), 10 * random()]));
    const near = (site) => references.flatMap((point, at) => (squaredDistance(site, point) <= 4 ? [at + 1] : []));
    const [byPoints, byLists] = [radius({ references, within: 2, ...needs }), coverage(needs)].map((objective) => {
      const engine = new Engine({ objective, target: '100%', effort: 0 }, { autoRefresh: false });
      const stored = sites.map((point, id) => engine.offer({ id, weight: 1 + (id % 7), point, items: near(point) }));
      const { status, target, weight } = engine.finish();
      return { stored, status, target, weight };
    });
    expect(byPoints).toEqual(byLists);
  },
);

test('a point out of reach is no part of a share, unless it has a need', () => {
  const solve = (need) => {
    const engine = new Engine({ objective: radius({ references: [[0], [100]], within: 5, need }), target: '100%' });
    for (const id of [1, 2]) engine.offer({ id, point: [id] });
    return engine.finish();
  };
  expect(solve(undefined)).toMatchObject({ status: 'met', target: 1 });
  expect(solve(2)).toMatchObject({ status: 'short', target: 4, notes: ['Needs not met: "2" (0 of 2).'] });
});

const berlin = radius({ references: [{ id: 'gate', lat: 52.516, lon: 13.378, value: 7 }], within: '5km' });

test.each([
  [['52.52', '13.405']],
  [{ Longitude: 13.405, Latitude: 52.52 }],
  [{ lat: 52.52, lng: 13.405 }],
  [{ type: 'Point', coordinates: [13.405, 52.52] }],
])('reads the point %j', (raw) => expect([berlin.parse(raw), valueAt(berlin, raw)]).toEqual([[52.52, 13.405], 7]));

test.each([
  [[-122.4, 37.8], /latitude -122.4 is beyond ±90; are the two swapped/],
  [[389_000, 5_819_000], /beyond ±90; .*no unit/],
  [[52, 400], /longitude 400/],
  [[52, 13, 34], /not 3 numbers/],
  [[52, ''], /point\[1\] must be a finite number/],
  [{ a: 13, b: 52 }, /lat and lon/],
])('refuses the point %j', (raw, message) => expect(refusal(berlin, raw)).toMatch(message));

test.each([
  [{ within: '50 furlongs' }, /within must be a distance/],
  [{ within: '-1km' }, /within must be a distance/],
  [{ within: 'km' }, /within must be a distance/],
  [{ references: undefined }, /must be a list of points/],
  [{ needs: [] }, /asks for nothing/],
  [{ references: [[1, 2], [3]] }, /reference point 2: point has 1 coordinates/],
  [{ references: [{ id: 2, point: [1, 2] }, [3, 4]] }, /reference point 2: the id 2 is taken/],
  [{ needs: { town: 2 } }, /no reference point has that id/],
])('refuses the options %j', (options, message) =>
  expect(() => radius({ references: [[1, 2]], within: 1, ...options })).toThrow(message),
);

test('the settings follow the points and the distance, but not its spelling', () => {
  const settingsOf = (within, reference = [1, 2]) =>
    JSON.stringify(radius({ references: [reference], within }).settings);
  expect(settingsOf('1.1km')).toBe(settingsOf('1100 m'));
  const others = [settingsOf(5), settingsOf('5m'), settingsOf(5, [1, 3]), settingsOf(5, { point: [1, 2], value: 2 })];
  expect(new Set(others).size).toBe(4);
});
