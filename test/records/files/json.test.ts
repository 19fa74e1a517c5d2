import fc from 'fast-check';
import { expect, it } from 'vitest';
import { elementsOf, read } from './helpers.js';

it('keeps ids exactly, and counts a repeated item once', async () => {
  const ids = ['"00501"', '1234567890123456789', '1234567890123456788', '"__proto__"'];
  const elements = await elementsOf(ids.map((id) => `{"id":${id},"items":[1,"1",9007199254740993]}`).join('\n'));
  expect(elements).toEqual(ids.map((id) => [id.replaceAll('"', ''), 1, ['1', '9007199254740993']]));
});

it('maps nested fields in any letter case, and groups', async () => {
  const fields = { id: 'site.zip', weight: 'rent', payload: 'serves', group: 'region' };
  const found = await read('{"Site":{"ZIP":7},"Rent":"2.5","serves":["a"],"region":"north"}', { fields });
  expect(found).toMatchObject({ elements: [['7', 2.5, ['a']]], groups: ['north'] });
});

it('finds the same records in every layout, wherever chunks end', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\\{}[],\n é'), minLength: 1 });
  const record = fc.record({ id: text, items: fc.uniqueArray(text), other: fc.jsonValue({ maxDepth: 2 }) });
  // Lengthens the file past the sample, which is read as one chunk.
  const padding = { id: 'padding', items: [], other: 'x'.repeat(300_000) };
  const property = fc.asyncProperty(
    fc.array(record, { minLength: 1 }),
    fc.integer({ min: 1, max: 9 }),
    async (some, size) => {
      const records = [{ id: 'first', items: [] }, padding, ...some];
      const layouts = [
        JSON.stringify(records),
        JSON.stringify(records, null, 2),
        records.map((each) => JSON.stringify(each)).join('\n'),
        records.map((each) => JSON.stringify(each, null, 2)).join('\n'),
      ];
      for (const layout of layouts) {
        expect(await elementsOf(layout, { chunkSize: size })).toEqual(records.map(({ id, items }) => [id, 1, items]));
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 8 });
});

it.each([
  ['not json\n{"id":"a","items":[]}', /line 1: not valid JSON/],
  ['{"id":"a","items":[]}\n\n{"id":"b","items":[', /line 3: not valid JSON/],
  ['{"id":"a","weight":-1,"items":[]}', /line 1: field "weight": .*≥ 0, not -1/],
  ['{"id":"a","tags":[]}', /line 1: the field "items" is missing; the record has "id", "tags"/],
  ['[{"id":"a","items":[]},\n7]', /line 2: a record must be an object/],
  ['[{"id":"a","items":[]},\n{"id":"b",', /line 2: the file ends before this record is closed/],
  ['[{"id":"a","items":[]}', /ends before its closing/],
  ['[{"id":"a","items":[]}]\nmore', /line 2: there is text outside/],
  ['[]', /is empty/],
])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(message));

it('skips bad lines on request, an overlong one too', async () => {
  const text = `{"id":"a","items":[]}\n{\n{"id":"${'x'.repeat(1 << 20)}"}\n{"id":"b","items":[]}\n`;
  const { elements, skipped } = await read(text, { skipInvalid: true, limits: { maxRecordBytes: 999, maxDepth: 9 } });
  expect(elements.map(([id]) => id)).toEqual(['a', 'b']);
  expect(skipped).toEqual([expect.stringContaining('line 2'), expect.stringMatching(/line 3: .*limit of 999/)]);
});

it('does not call a file of only bad lines solved', () =>
  expect(read('{}\n{}', { skipInvalid: true })).rejects.toThrow(/no record is valid: input, line 1/));

it('writes chosen records whole, in the layout that they came in', async () => {
  const [first, second] = ['{"id":1234567890123456789, "items":[], "n":1.50}', '{"id":2,"items":[]}'];
  expect((await read(`${first}\r\n${second}`)).render(0)).toBe(`${first}\n`);
  expect((await read(`[${first},${second}]`)).render(0, 1)).toBe(`[\n  ${first},\n  ${second}\n]\n`);
});
