import { describe, expect, it } from 'vitest';
import type { Objective } from '../../../src/core/objective.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { cut } from '../../../src/objectives/cut.js';
import { parseJson } from '../../../src/records/messages/json/parse.js';
import { inputOptionsSchema } from '../../../src/records/messages/options.js';
import { DEFAULT_GROUP, FieldMapping } from '../../../src/records/fields/mapping.js';

const read = (json: string, options = {}, objective = coverage() as Objective) =>
  new FieldMapping(objective, options).read(parseJson(json));

const anyPayload = (field: string) => ({ ...coverage(), field, parse: (raw) => raw }) as Objective;

const SITES = { fields: { id: 'zip', weight: 'cost.rent', items: 'serves' }, groupBy: 'region' };

describe('FieldMapping', () => {
  it('reads the default fields, with a weight of 1', () => {
    expect(read('{"id":7,"items":["a",1,"a"]}')).toEqual({
      group: DEFAULT_GROUP,
      element: { id: '7', weight: 1, payload: ['a', '1'] },
    });
  });

  it.each([
    ['as mapped', '{"zip":"00501","cost":{"rent":2.5},"serves":["a"],"region":"east"}'],
    ['in another case', '{"ZIP":"00501"," Cost ":{"Rent":2.5},"Serves":["a"],"REGION":"east"}'],
    ['with a dot in a name', '{"zip":"00501","cost.rent":2.5,"serves":["a"],"region":"east"}'],
    ['with the weight as text', '{"zip":"00501","cost":{"rent":"2.50"},"serves":["a"],"region":"east"}'],
    ['beside look-alikes', '{"ZIP":1,"zip":"00501","_zip":2,"cost":{"rent":2.5},"serves":["a"],"region":"east"}'],
  ])('finds fields %s', (_, json) => {
    expect(read(json, SITES)).toEqual({ group: 'east', element: { id: '00501', weight: 2.5, payload: ['a'] } });
  });

  it('takes unit_cost and unitCost for "unit cost"', () => {
    const options = { fields: { weight: 'unit cost' } };
    expect(read('{"id":1,"unit_cost":3,"items":[]}', options).element.weight).toBe(3);
    expect(read('{"id":1,"unitCost":3,"items":[]}', options).element.weight).toBe(3);
  });

  it('gathers a field from each entry of a list', () => {
    const itemsOf = (lines: string) =>
      read(`{"id":1,"lines":${lines}}`, { fields: { items: 'lines.sku' } }).element.payload;
    expect(itemsOf('[{"sku":"a"},{"SKU":["b","c"]}]')).toEqual(['a', 'b', 'c']);
    expect(itemsOf('[]')).toEqual([]);
    expect(() => itemsOf('[{"sku":"a"},{}]')).toThrow('field "lines.sku": items[1] must be');
    expect(() => itemsOf('[{"code":"a"}]')).toThrow('the field "lines.sku" (the items) is missing');
  });

  it('keeps 19 digits in ids, items, edges and groups', () => {
    const [a, b] = ['1234567890123456789', '1234567890123456788'];
    expect(read(`{"id":${a},"weight":${a},"items":[${a},${b}],"g":${b}}`, { groupBy: 'g' })).toEqual({
      group: b,
      element: { id: a, weight: Number(a), payload: [a, b] },
    });
    const { element } = read(`{"id":${a},"edges":[${b}]}`, {}, cut() as Objective);
    expect(JSON.stringify(element.payload)).toContain(`"${b}"`);
  });

  it('sees own properties only', () => {
    expect(read('{"__proto__":"a","items":[]}', { fields: { id: '__proto__' } }).element.id).toBe('a');
    expect(() => read('{"__proto__":{"id":"a"},"items":[]}')).toThrow('"id" is missing');
    expect(() => read('{"items":[]}', { fields: { id: 'constructor.name' } })).toThrow('is missing');
    expect(() => read('{"items":["a"]}', { fields: { id: 'items.length' } })).toThrow('is missing');
  });

  it.each([
    [
      { zip: undefined },
      'missing-field',
      'the field "zip" (the id) is missing; the record has "cost", "serves", "region"',
    ],
    [{ zip: '' }, 'invalid-id', 'field "zip": the id must be a non-empty string'],
    [{ zip: 'z'.repeat(4097) }, 'limit-exceeded', 'field "zip": the id is longer'],
    [{ zip: undefined, Zip: 1, ZIP: 2 }, 'missing-field', 'ambiguous: the record has "Zip" and "ZIP"'],
    [{ cost: {} }, 'missing-field', 'the field "cost.rent" (the weight) is missing'],
    [{ cost: { rent: null } }, 'missing-field', 'the field "cost.rent" (the weight) is null'],
    [{ cost: { rent: -1 } }, 'invalid-weight', 'field "cost.rent": the weight must be a finite number ≥ 0, not -1'],
    [{ cost: { rent: '1,5' } }, 'invalid-weight', 'not "1,5"'],
    [{ cost: { rent: '' } }, 'invalid-weight', 'not ""'],
    [{ serves: [{}] }, 'invalid-payload', 'field "serves": items[0] must be'],
    [{ region: undefined }, 'missing-field', 'the field "region" (the group) is missing'],
    [{ region: ['east'] }, 'invalid-group', 'field "region": the group must be'],
    [{ region: 'r'.repeat(257) }, 'invalid-group', '1 to 256 characters'],
  ])("names the user's field in error %#", (change, code, text) => {
    const json = JSON.stringify({ zip: 'z', cost: { rent: 1 }, serves: [], region: 'east', ...change });
    expect(() => read(json, SITES)).toThrow(expect.objectContaining({ code, message: expect.stringContaining(text) }));
  });

  it('reads a JSON column, as the payload or on the way to a field', () => {
    const json = JSON.stringify({ id: 1, items: '["a", 7]', more: '{"rent": 3}' });
    expect(read(json, { fields: { weight: 'more.rent' } }).element).toEqual({
      id: '1',
      weight: 3,
      payload: ['a', '7'],
    });
    expect(read(json, {}, anyPayload('items')).element.payload).toBe('["a", 7]');
    expect(() => read('{"id":1,"items":"[a"}')).toThrow('field "items"');
  });

  it('refuses a record that is not an object', () => {
    expect(() => read('[1]')).toThrow('must be an object with fields, not a list');
  });

  it('refuses a mapping for a field that the objective does not read', () => {
    expect(() => read('{}', { fields: { edges: 'links' } })).toThrow(/input.fields.edges.*id, weight and items/);
  });
});

describe('a payload of several fields', () => {
  const payloadOf = (record: object, given: unknown, field = 'point') => {
    const input = inputOptionsSchema.parse({ topic: 't', fields: { [field]: given } });
    return read(JSON.stringify({ id: 1, ...record }), input, anyPayload(field)).element.payload;
  };

  it.each([
    ['lat,lon', { lon: 2, lat: 1.5 }],
    ['lat, lon', { LAT: '1.5', Lon: '2' }],
    [['at.lat', 'at.lon'], { at: { lat: 1.5, lon: 2 } }],
    [['lat, "deg"', 'lon'], { 'lat, "deg"': 1.5, lon: 2 }],
    ['lat,lon', { lat: { scale: 1, value: 'Dw==' }, lon: 2 }],
    ['lat,lon', { 'lat,lon': [1.5, 2], lat: 9, lon: 9 }],
    [['lat, lon'], { 'lat, lon': [1.5, 2] }],
    ['point,', { 'point,': [1.5, 2] }],
  ])('is read as %j from %j', (given, record) => {
    expect(payloadOf(record, given)).toEqual([1.5, 2]);
  });

  it('keeps times and the names of items as text', () => {
    const times = ['2026-01-01T06:00Z', '2026-01-01T14:00Z'];
    expect(payloadOf({ start: times[0], end: times[1] }, 'start,end', 'interval')).toEqual(times);
    expect(payloadOf({ first: '007', rest: ['a', 'b'] }, 'first,rest', 'items')).toEqual(['007', 'a', 'b']);
  });

  it('names the field that is missing', () => {
    expect(() => payloadOf({ lat: 1 }, 'lat,lon')).toThrow('the field "lon" (the point) is missing');
    expect(() => payloadOf({ lat: null, lon: 1 }, 'lat,lon')).toThrow('the field "lat" (the point) is null');
  });
});
