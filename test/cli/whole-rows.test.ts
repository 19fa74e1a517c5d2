import { expect, it } from 'vitest';
import avro from 'avsc';
import { FileInput } from '../../src/cli/input.js';
import { AvroWriter } from '../../src/cli/produce/avro-writer.js';
import { RecordShape } from '../../src/cli/produce/messages.js';
import { elementParts } from '../../src/cli/produce/parts.js';
import { coverage } from '../../src/objectives/coverage.js';
import { radius } from '../../src/objectives/radius.js';
import { FieldMapping } from '../../src/records/fields/mapping.js';
import { openSource } from '../../src/records/files/source.js';
import { scratchFolder } from './folder.js';

const file = scratchFolder();
const QUIET = { note() {}, show() {} };
const A = { id: 'a', weight: 1, items: ['x'] };

/** The records that `produce` would send, each checked to stand for the element that the file gave. */
async function recordsOf(text, flags = {}, fields = {}, objective = coverage()) {
  const mapping = new FieldMapping(objective, { fields });
  const shape = new RecordShape(elementParts(mapping), false, [mapping.payload.text]);
  const source = await openSource(file('rows', text));
  const input = await FileInput.open(source, { ...flags, keepsFields: true }, QUIET, { objective });
  const records = [];
  await input.pass((read, _, place) => {
    records.push(shape.record(read, place.layout.fields?.()));
    expect(mapping.read(records.at(-1))).toEqual(read);
  });
  return records;
}

it('keeps every column, and makes numbers only of columns that lose no digit by it', async () => {
  expect(await recordsOf('id,items,zip,floors,price,note\na,x,00501,2,1.50,\nb,x,10001,,2.25,ok\n')).toEqual([
    { ...A, zip: '00501', floors: 2, price: '1.50', note: null },
    { ...A, id: 'b', zip: '10001', floors: null, price: '2.25', note: 'ok' },
  ]);
});

it("lets no column take a part's place", async () => {
  const text = 'Code,ID,Weight,cost,serves,__deleted\na,7,9,1,x,true\n';
  const flags = { id: 'code', weight: 'cost', items: 'serves' };
  expect(await recordsOf(text, flags)).toEqual([{ ...A, Code: 'a', cost: 1 }]);
});

it('keeps the fields of the record that counts', async () => {
  const text = '{"id":"a","items":["y"],"v":1}\n{"id":"a","items":["x"],"v":{"n":2}}\n';
  expect(await recordsOf(text, { repeats: 'last' })).toEqual([{ ...A, v: { n: 2 } }]);
  expect(await recordsOf(text, { repeats: 'first' })).toEqual([{ ...A, items: ['y'], v: 1 }]);
});

it('leaves out the type of a geometry, which would turn its coordinates round', async () => {
  const text = '{"id":"a","at":{"type":"Point","coordinates":[10,59],"by":"gps"}}';
  const places = radius({ references: [[0, 0]], within: '1km' });
  expect(await recordsOf(text, { point: 'at' }, { point: 'at.coordinates' }, places)).toEqual([
    { id: 'a', weight: 1, at: { coordinates: [59, 10], by: 'gps' } },
  ]);
});

it('lets the Avro schema grow with the fields, under names that Avro takes', async () => {
  const types = [];
  const registry = { register: async (_, schema) => types.push(avro.Type.forSchema(schema)) };
  const shape = new RecordShape(elementParts(new FieldMapping(coverage())), true);
  const writer = new AvroWriter(shape, 'Element', 'sites-value', registry);
  const row = { group: 'default', element: { id: 'a', weight: 1, payload: ['x'] } };
  const values = [{ '2nd name': 'b' }, { 'a b': [1], 'a.b': 2n ** 60n }, { 'a b': true }].map((fields) =>
    writer.encode(row, fields),
  );
  await writer.register();
  expect(values.map((value) => ({ ...types[value.readInt32BE(1) - 1].fromBuffer(value.subarray(5)) }))).toEqual([
    { ...A, _2nd_name: 'b' },
    { ...A, _2nd_name: null, a_b: '[1]', a_b_2: '1152921504606846976' },
    { ...A, _2nd_name: null, a_b: true, a_b_2: null },
  ]);
  expect(types).toHaveLength(2);
});
