import { describe, expect, it } from 'vitest';
import { spaceOf } from '../../../src/objectives/radius/space.js';
import { readNeeds, readPlaces } from '../../../src/records/files/side-tables.js';
import { scratchFolder } from '../../cli/folder.js';

const file = scratchFolder();

async function noting(read) {
  const notes = [];
  return { found: await read((text) => notes.push(text)), notes: notes.join('\n') };
}

describe('a file of needs', () => {
  const read = (text) => noting((note) => readNeeds(file('needs', text), { note }));

  it.each([
    ['item,count\n007,6\nnut,2.5'],
    ['Qty;Part\r\n6;007\r\n2,5;nut\r\n'],
    ['007\t6\nnut\t2.5'],
    ['item,supplier,need\n007,acme,6\nnut,,2.5'],
    [Buffer.from('\ufeffITEM,COUNT\n007,6\nnut,2.5', 'utf16le')],
    ['{"007": 6, "nut": 2.5}'],
    ['[["007", "6"], ["nut", "2.5"]]'],
    ['{"item":"007","quantity":6}\n{"item":"nut","quantity":2.5}'],
    ['item,count\n007,6\nnut,2.5\nTotal,8.5', /line 4 is a row of totals/],
    [' item | need\n------+------\n 007  |    6\n nut  |  2.5\n(2 rows)'],
    ['item,need,value\n007,6,1\nnut,2.5,9', /"value" is not read/],
    ['item,count\n007,2\nnut,2.5\n007,4', /repeated item, such as "007", are added up/],
  ])('gives counts: %j', async (text, notes = /^$/) => {
    expect(await read(text)).toEqual({
      found: new Map([
        ['007', 6],
        ['nut', 2.5],
      ]),
      notes: expect.stringMatching(notes),
    });
  });

  it.each([
    ['tea\n007\nolive oil\n'],
    ['007\r\n\r\n tea \r\nolive oil\r\ntea'],
    ['# to buy\n"tea",\n007,\nolive oil,'],
    ['["tea", "007", "olive oil"]'],
    ['[\n  "tea",\n  "007",\n  "olive oil"\n]'],
    ['Item\ntea\n007\nolive oil', /line 1 is read as the header/],
  ])('gives a wanted list: %j', async (text, notes = /^$/) => {
    expect(await read(text)).toEqual({
      found: new Set(['tea', '007', 'olive oil']),
      notes: expect.stringMatching(notes),
    });
  });

  it.each([
    ['item,count\nbolt,-1', /line 2: the need of "bolt" must be a number ≥ 0/],
    ['item,count\nbolt,6\nnut,', /line 3: column "count": expected a number/],
    ['tea\nrice\nParis, France\noil', /line 3: .*in quotes/],
    ['a,b,c\nx,1,2', /no column "item"/],
    ['item,count\nbolt,0', /asks for nothing/],
    ['item,count\n', /asks for nothing/],
    ['["rice", 2]\n"tea"', /some items and not for others/],
  ])('is refused: %j', (text, message) => expect(read(text)).rejects.toThrow(message));
});

describe('a file of points to reach', () => {
  const read = (text, payload?, within = '5km') =>
    noting((note) => readPlaces(file('points', text), spaceOf(within), { payload, note }));

  it.each([
    ['id,lat,lon,value\na,52.5,13.4,7', 'a', 7],
    ['Longitude;Latitude;Value;Name\r\n13,4;52,5;7;a', 'a', 7],
    ['town,town_lng,town_lat\na,13.4,52.5', 'a', 1],
    ['id,up,right\na,52.5,13.4', 'a', 1, /"up" and "right" are read as latitude and longitude/],
    ['x,y\n13.4,52.5', '1', 1, /x is read as the longitude and y as the latitude/],
    ['52.5,13.4', '1', 1, /"1" and "2" are read as latitude/],
    ['id,point\na,"[52.5, 13.4]"', 'a', 1],
    ['id,lat,lon,people\na,52.5,13.4,900', 'a', 1, /each point is worth 1; .*"people"/],
    ['{"id":"a","lon":13.4,"lat":52.5,"value":7}', 'a', 7],
    ['id;lat;lon;value\na;52.500;13,400;$7\nTotal;;;$7', 'a', 7, /line 3 is a row of totals/],
    ['lat,lon,value\n52.5,13.4,7\nTotal,,', '1', 7, /totals/],
    ['{"point":[52.5,13.4]}', '1', 1],
    ['[[52.5,13.4]]', '1', 1],
  ])('is read: %j', async (text, id, value, notes = /^$/) => {
    expect(await read(text, 'lat,lon')).toEqual({
      found: [{ id, point: [52.5, 13.4], value }],
      notes: expect.stringMatching(notes),
    });
  });

  it.each([
    ['id,c,b,a,z\nn,3,2,1,9', 'a,b,c'],
    ['id,z,y,x,value\nn,3,2,1,1'],
    ['name,u,v,w\nn,1,2,3'],
    ['{"at":{"xyz":[1,2,3]}}', 'at.xyz'],
  ])('has plain coordinates: %j', async (text, payload = undefined) => {
    expect((await read(text, payload, '5')).found[0].point).toEqual([1, 2, 3]);
  });

  it('keeps each row of a repeated id', async () => {
    const { found, notes } = await read('id,lat,lon\na,1,2\na,3,4');
    expect([new Set(found.map(({ id }) => id)).size, notes]).toEqual([2, expect.stringContaining('some ids repeat')]);
  });

  it('says that a distance with no unit is in degrees', async () => {
    expect((await read('lat,lon\n1,2', 'lat,lon', '50')).notes).toMatch(/in degrees/);
  });

  it.each([
    ['lat,lon\n1,2\n-122.4,37.8', /line 3: .*swapped/],
    ['lat,lon\n1,2\n3,', /line 3: column "lon": expected a number/],
    ['lat,lon,value\n1,2,-5', /line 2: a point's value must be a number ≥ 0/],
    ['a,b,c\n1,2,3', /no column "lat"/],
    ['lat,lon\n', /has no points/],
  ])('is refused: %j', (text, message) => expect(read(text)).rejects.toThrow(message));
});

describe('references with groups', () => {
  const read = (text) => noting((note) => readPlaces(file('points', text), spaceOf(1), { groupBy: 'city', note }));

  it.each([
    'id,City,x,y\na,7,1,2\na,rome,3,4',
    '{"id":"a","city":7,"x":1,"y":2}\n{"id":"a","city":"rome","x":3,"y":4}',
  ])('have ids that need only differ within a group: %j', async (text) => {
    expect(await read(text)).toEqual({
      found: [
        { id: 'a', group: '7', point: [1, 2], value: 1, first: 'east' },
        { id: 'a', group: 'rome', point: [3, 4], value: 1, first: 'east' },
      ],
      notes: '',
    });
  });

  it.each(['city,x,y\n,1,2', '{"city":"a","x":1,"y":2}\n{"x":1,"y":2}', '{"x":1,"y":2}\n{"city":"a","x":1,"y":2}'])(
    'must all have one: %j',
    (text) => expect(read(text)).rejects.toThrow(/line 2: .*"city"/),
  );

  it('are shared if the file has no such column', async () => {
    expect(await read('x,y\n1,2')).toEqual({
      found: [{ id: '1', point: [1, 2], value: 1, first: 'east' }],
      notes: expect.stringMatching(/all groups share/),
    });
  });
});
