// Sites and references, in every way that each may be written, must mean the same places.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RecordShape } from '../../src/cli/produce/messages.js';
import { elementParts } from '../../src/cli/produce/parts.js';
import { radius } from '../../src/objectives/radius.js';
import { spaceOf } from '../../src/objectives/radius/space.js';
import { FieldMapping } from '../../src/records/fields/mapping.js';
import { howPointsWereRead } from '../../src/records/fields/released-points.js';
import { readPlaces } from '../../src/records/files/side-tables.js';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();
const lines = (...records: unknown[]) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const feature = (coordinates: unknown, properties = {}, type = 'Point') => ({
  type: 'Feature',
  properties,
  geometry: { type, coordinates },
});
const collection = (features: unknown[], more = {}) =>
  JSON.stringify({ type: 'FeatureCollection', ...more, features }, null, 1);
const crs = (name: string) => ({ crs: { type: 'name', properties: { name } } });

const [EAST, NORTH] = [10.712, 59.913];
/** One place each, with the flag that the input needs. */
const FORMS: [text: string, flag?: string][] = [
  [`id,X,Y\na,${EAST},${NORTH}`],
  [`id,X,Y\na,${EAST},${NORTH}`, '--point X,Y'],
  [`id,y,x\na,${NORTH},${EAST}`, '--point y,x'],
  [`id,POINT_X,POINT_Y\na,${EAST},${NORTH}`],
  [`id,northing,easting\na,${NORTH},${EAST}`],
  [`id;lon;lat\na;${EAST};${NORTH}`, '--point lon,lat'],
  [`id,site_lng,site_lat\na,${EAST},${NORTH}`],
  [`WKT,id\nPOINT (${EAST} ${NORTH}),a`],
  [`id,geom\na,SRID=4326;POINT M(${EAST} ${NORTH} 7)`, '--point geom'],
  [`id,geometry.coordinates\na,"[${EAST}, ${NORTH}]"`, '--point geometry.coordinates'],
  [lines({ id: 'a', x: EAST, y: NORTH })],
  [lines({ id: 'a', longitude: EAST, latitude: NORTH }), '--point longitude,latitude'],
  [lines({ id: 'a', point: { x: EAST, y: NORTH, wkb: 'AQ==', srid: null } })],
  [`\x1e${lines(feature([EAST, NORTH], { id: 'a' }))}`],
  [collection([feature([EAST, NORTH], { id: 'a' })], crs('urn:ogc:def:crs:OGC:1.3:CRS84'))],
  [collection([feature([EAST, NORTH], { id: 'a' })]), '--point geometry.coordinates'],
  [JSON.stringify({ places: [{ id: 'a', point: `point(${EAST} ${NORTH})` }] })],
];

const flagsFor = (references: string, within: string, more = '') =>
  `--objective radius --references ${file('references', references)} --within ${within} --target 1 ${more}`;

describe.each(['5km', '0.05'])('within %s', (within) => {
  it.each(FORMS)('a site written as %j %s reaches the same place in any other form', async (sites, flag) => {
    for (const references of new Set(FORMS.map(([text]) => text))) {
      const { value } = await solutionOf(file('sites', sites), flagsFor(references, within, flag));
      expect(value, references).toBe(1);
    }
  });
});

it.each(FORMS)('reads the latitude of %j', async (text) => {
  expect(await readPlaces(file('references', text), spaceOf('5km'))).toEqual([
    { id: 'a', point: [NORTH, EAST], value: 1 },
  ]);
});

describe('GeoJSON', () => {
  it('is numbered if it has no ids, and its unread properties are named', async () => {
    const towns = collection([feature([EAST, NORTH], { people: 900 })]);
    expect((await solutionOf(file('sites', towns), flagsFor(towns, '1km'))).notes).toEqual([
      expect.stringMatching(/each point is worth 1; .*"people"/),
      expect.stringContaining('numbered from 1'),
      'the field "people" is not used',
    ]);
  });

  const text = collection([
    feature([EAST, NORTH, 120], { name: 'a', weight: 5, value: 3, type: 'shop' }),
    feature([EAST, NORTH], { name: 'b', weight: 2, value: 4, type: 'shop' }),
  ]);

  it('has its fields in its properties, may have a height, and is written back as GeoJSON', async () => {
    const output = file('chosen.geojson', '');
    const flags = flagsFor(text, '1km', `--id name --group-by type --output ${output}`);
    expect(await solutionOf(file('sites', text), flags)).toMatchObject({ group: 'shop', value: 7, weight: 2 });
    expect(JSON.parse(readFileSync(output, 'utf8'))).toEqual({
      type: 'FeatureCollection',
      features: [JSON.parse(text).features[1]],
    });
  });
});

it.each([
  [collection([feature([[[1, 2]]], { id: 'a' }, 'Polygon')]), /is a Polygon, not a point/],
  ['id,wkt\na,"LINESTRING (1 2, 3 4)"', /line 2: .*is a LINESTRING, not a point/],
  [collection([feature([10.5, 20.5], { id: 'a' })], crs('EPSG:3857')), /"EPSG:3857", not in degrees; .*--within/],
  ['id,wkt\na,SRID=27700;POINT(1.5 2.5)', /"27700", not in degrees/],
  ['id,easting,northing\na,389000.5,5819000.5', /--within with no unit/],
])('refuses %j, as sites and as references', async (text, message) => {
  const good = FORMS[0]![0];
  expect((await cover(file('sites', text), flagsFor(good, '5km'))).stderr).toMatch(message);
  expect((await cover(file('sites', good), flagsFor(text, '5km'))).stderr).toMatch(message);
});

describe('metres on a floor plan', () => {
  it.each([
    ['id,x,y\na,10,10\nb,11,10', '5km'],
    ['id,x,y\na,10.2741,10.5512\nb,48.1139,12.0075', '9m'],
    [lines({ id: 'a', point: { x: 1.5, y: 2 } }, { id: 'b', point: { x: 30, y: 2 } }), '9m'],
    ['id,wkt\na,POINT (1.5 2)\nb,POINT (30 2)', '9m'],
  ])('are not taken for degrees: %j within %s', async (text, within) => {
    const { code, stderr } = await cover(file('sites', text), flagsFor(text, within));
    expect([code, stderr]).toEqual([2, expect.stringContaining('--within with no unit')]);
  });

  it('are degrees once the latitude is named first', async () => {
    const text = 'id,x,y\na,10,10';
    expect(await solutionOf(file('sites', text), flagsFor(text, '9m', '--point y,x'))).toMatchObject({ notes: [] });
  });
});

describe('a message', () => {
  const mappingOf = (point?: string, within = '5km') =>
    new FieldMapping(radius({ references: [[0, 0]], within }), { fields: { point } });

  it.each([
    ['lat,lon', { lat: NORTH, lon: EAST }, 'same'],
    ['lon,lat', { lat: NORTH, lon: EAST }, 'swapped'],
    ['loc.x,loc.y', { loc: { x: EAST, y: NORTH } }, 'swapped'],
    ['POINT_Y,POINT_X', { POINT_X: EAST, POINT_Y: NORTH }, 'same'],
    ['a,b', { a: NORTH, b: EAST }, 'same'],
    ['loc', { loc: { x: EAST, y: NORTH, wkb: 'AQ==', srid: 4326 } }, 'same'],
    ['geometry.coordinates', feature([EAST, NORTH]), 'swapped'],
    ['at.coordinates', { at: { type: 'Point', coordinates: [EAST, NORTH] } }, 'unknown'],
    ['at.coordinates', { at: { coordinates: [NORTH, EAST] } }, 'unknown'],
    [undefined, feature([EAST, NORTH]), 'same'],
  ])('has its point in %s, and is produced so that it reads back', (setting, record, released) => {
    const mapping = mappingOf(setting);
    const read = mapping.read({ id: 'a', ...record });
    expect(read.element.payload).toEqual([NORTH, EAST]);
    expect(mapping.read(new RecordShape(elementParts(mapping), false).record(read))).toEqual(read);
    expect([howPointsWereRead(setting, '5km'), howPointsWereRead(setting, 5)]).toEqual([released, 'same']);
  });

  it('keeps the order of its fields on a plane', () => {
    expect(mappingOf('y,x', '5').read({ id: 'a', x: 1, y: 2 }).element.payload).toEqual([2, 1]);
  });
});

it.each([
  ['x,y\n1.5,2.5', '5km', undefined, false],
  ['y,x\n2.5,1.5', '5', 'y,x', false],
  ['northing,easting\n2.5,1.5', '5', undefined, false],
  [lines({ geometry: { type: 'Point', coordinates: [1.5, 2.5] } }), '5km', 'geometry', false],
  ['POINT_X,POINT_Y\n1.5,2.5', '5km', undefined, true],
  ['lat,lon\n2.5,1.5', '5', 'x,y', true],
  [lines(feature([1.5, 2.5])), '5km', 'geometry.coordinates', true],
  [lines(feature([1.5, 2.5], { name: 'a' })), '5km', 'geometry', true],
])('tells whether the release misread the references %j within %s', async (text, within, payload, expected) => {
  let wasMisread = false;
  await readPlaces(file('references', text), spaceOf(within), { payload, onOtherReading: () => (wasMisread = true) });
  expect(wasMisread).toBe(expected);
});
