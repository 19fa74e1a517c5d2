import { describeValue, RecordError, tryOut } from '../../../core/errors.js';
import { payloadKindOf, takesPlaces } from '../../../core/payload-kind.js';
import { type Fields, isFields, matchName } from '../../fields/field-path.js';
import type { FieldMapping, GroupedElement } from '../../fields/mapping.js';
import { isFeature } from '../../fields/points.js';
import { withRefusedId } from '../../fields/refused-id.js';
import { JsonFastPath } from '../../messages/json/fast-path.js';
import { explainSites } from '../points.js';
import { mappingOf, partsOf, type Render, type TextReading } from '../reading.js';
import { hashBytes } from '../repeats/hashes.js';
import { Unweighed } from '../weights.js';
import { otherFields } from '../tables/fields.js';
import { listAmong } from '../tables/vectors.js';
import { isMoreLikeTable, tableOfRecords } from './as-table.js';
import { RecordParser, recordText } from './record-parser.js';
import { noteUnusedFields } from './unused.js';
import type { JsonRecords } from './values.js';
import { renderRecords } from './write.js';

const SAMPLE_RECORDS = 200;

/** Records that hold an element each, as the service would read them. */
async function readPlain(
  reading: TextReading,
  records: JsonRecords,
  mapping: FieldMapping,
  parser: RecordParser,
): Promise<void> {
  const { objective, numberRows, limits, missing, isWeightless } = reading.options;
  const { ids, screenOf, layout } = reading;
  const fastPath = screenOf && new JsonFastPath(mapping, screenOf, { ...limits, idIsGiven: numberRows, watched: ids });
  const unweighed = new Unweighed();
  const noWeightOn = (line: number): void =>
    unweighed.count === 0 ? unweighed.add(`line ${line}`) : void unweighed.count++;
  let position = 0;
  let current: unknown;
  layout.fields = () => (isFields(current) ? otherFields(current, mapping) : undefined);

  const withoutNulls = (record: unknown): unknown => {
    const items = payloadKindOf(objective) === 'items' && isFields(record) ? mapping.payload.find(record) : undefined;
    if (items !== null && !(Array.isArray(items) && items.includes(null))) return record;
    if (!parser.wasValid || missing?.includes('null')) {
      layout.isPlainJson = false;
      return { ...(record as object), [mapping.payload.text]: items?.filter((item) => item !== null) ?? [] };
    }
    const fault = items === null ? 'is null' : 'has a null among its items';
    throw new RecordError(
      'invalid-payload',
      `the field "${mapping.payload.text}" ${fault}; --missing null reads that as no item`,
    );
  };
  const read = (text: string, line: number): GroupedElement | undefined => {
    const parsed = parser.parse(text);
    layout.isPlainJson = parser.wasValid && !records.parts;
    const record = numberRows && !isFields(parsed) ? { [mapping.payload.text]: parsed } : mapping.fieldsOf(parsed);
    const id = numberRows ? position : undefined;
    current = record;
    if (isWeightless && isFields(record)) delete record[matchName(Object.keys(record), 'weight') ?? 'weight'];
    const { sieve } = reading;
    if (sieve && isFields(record) && !reading.admits(record, () => id ?? mapping.id.find(record))) return undefined;
    const element = tryOut(() => mapping.read(record, id)) ?? mapping.read(withoutNulls(record), id);
    if (element.element.weight === 1 && mapping.weight.find(record) === undefined) noWeightOn(line);
    if (!sieve?.rules) return element;
    try {
      return { group: element.group, element: sieve.rules.on(element.element, record as Fields) };
    } catch (error) {
      throw withRefusedId(error, () => element.element.id);
    }
  };

  // Apart from the loop's callback, whose variables would otherwise be allocated for every line.
  const take = (text: string | undefined, line: number, content: number): void => {
    if (text === undefined) return;
    position++;
    reading.take(
      line,
      () => read(text, line),
      () => text,
      content,
    );
  };

  await records.each((bytes, start, end, line) => {
    const content = ids ? hashBytes(bytes, start, end) : 0;
    if (!fastPath?.turnsDown(bytes, start, end)) return take(recordText(bytes, start, end), line, content);
    position++;
    reading.records++;
    ids?.add(fastPath.group, content);
    if (!fastPath.hadWeight) noWeightOn(line);
  });
  if (unweighed.count >= reading.records) layout.parts.weight = undefined;
  else if (unweighed.count > 0 && !reading.options.weights)
    reading.note(`a missing weight is taken as 1, in ${unweighed.describe('record')}`);
}

/** Where the records lack the vector's usual field, their one list of numbers is the vector. */
function withListField(reading: TextReading, mapping: FieldMapping, records: readonly Fields[]): FieldMapping {
  const { objective, fields } = reading.options;
  const isNamed = fields?.payload !== undefined || records.some((one) => tryOut(() => mapping.payload.find(one)));
  if (isNamed || !['vector', 'features'].includes(payloadKindOf(objective))) return mapping;
  const names = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const payload = names[listAmong(reading, names, records, (record, at) => record[names[at]!]) ?? -1];
  if (payload === undefined) return mapping;
  reading.note(`the field ${describeValue(payload)} is the ${objective.field}; --payload names others`);
  Object.assign(reading, { options: { ...reading.options, fields: { ...fields, payload } } });
  return mappingOf(objective, reading.options.fields);
}

export async function readJsonRecords(
  reading: TextReading,
  records: JsonRecords,
  given: FieldMapping,
): Promise<Render> {
  const parser = new RecordParser(reading);
  const sample: unknown[] = [];
  await records.each((bytes, start, end) => {
    const text = recordText(bytes, start, end);
    if (text !== undefined) sample.push(tryOut(() => parser.parse(text)));
  }, SAMPLE_RECORDS);
  const objects = sample.filter(isFields).map((record) => given.fieldsOf(record));
  const mapping = withListField(reading, given, objects);
  // The service would not find such a field, so the records cannot be passed on as they are.
  if (mapping !== given) records = { ...records, parts: { ...records.parts } };
  const isFeatures = takesPlaces(mapping.objective) && sample.some(isFeature);
  const hasIds =
    (reading.options.fields?.id ?? reading.options.numberRows) ||
    objects.some((record) => tryOut(() => mapping.id.find(record)) !== undefined);
  const isVectors = payloadKindOf(mapping.objective) === 'vector' && sample.length > 0 && !records.isTable;
  if ((isFeatures || isVectors) && !hasIds) {
    const [noun, part] = isFeatures ? ['features', 'property'] : ['records', 'field'];
    reading.note(`the ${noun} have no id, so they are numbered from 1; --id names a ${part}`);
    Object.assign(reading, { options: { ...reading.options, numberRows: true } });
    records = { ...records, parts: {} };
  }
  const { layout, options } = reading;
  if (records.isTable) layout.unit = 'row';
  if (records.isTable || isMoreLikeTable(options, objects, mapping)) {
    const { readTable } = await import('../tables/table.js');
    return readTable(reading, tableOfRecords(reading, records, objects, mapping));
  }

  layout.parts = { ...partsOf(mapping), ...(options.numberRows && { id: "the record's number" }), ...records.parts };
  layout.holdsPairs = mapping.isJoined;
  explainSites(reading, mapping, objects);
  const cost = noteUnusedFields(reading, mapping, objects, isFeatures);
  await readPlain(reading, records, mapping, parser);
  if (cost !== undefined && layout.parts.weight === undefined && !options.weights)
    reading.note(
      `there is no weight field, so each record weighs 1; --weight names one, such as ${describeValue(cost)}`,
    );
  return renderRecords(reading, records, mapping);
}
