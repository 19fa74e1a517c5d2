import { describeValue, RecordError, tryOut } from '../../../core/errors.js';
import { holdsNames, payloadKindOf } from '../../../core/payload-kind.js';
import { foldName, isFields, FieldPath, type Fields } from '../../fields/field-path.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { isMapOfMarks, widthAsRows } from '../cells/item-values.js';
import { kindOfMark } from '../cells/marks.js';
import { looksLikeMoney } from '../numbers.js';
import { cellLimit, namedFields, takesAmounts, type ReadOptions, type TextReading } from '../reading.js';
import { cellOf, isNested, type Row, type Table } from '../tables/rows.js';
import { COLUMN_NAMES } from '../tables/usual-names.js';
import { RecordParser } from './record-parser.js';
import { renderRecords } from './write.js';
import type { JsonRecords } from './values.js';

// JSON that a table was written to: a record for each pair, a field for each item, or lists of marks.

const valuesAt = (records: readonly Fields[], path: FieldPath): unknown[] =>
  records.map((record) => tryOut(() => path.find(record))).filter((value) => value !== undefined && value !== null);

/** Goes by the first records. */
export function isMoreLikeTable(options: ReadOptions, records: readonly Fields[], mapping: FieldMapping): boolean {
  const { objective, fields = {}, cells, idsRepeat } = options;
  const limit = cellLimit(options);
  if (records.length === 0) return false;
  const weights = valuesAt(records, mapping.weight);
  if (fields.quantity !== undefined || weights.some((weight) => typeof weight === 'string' && looksLikeMoney(weight)))
    return true;

  const isChromosome = (key: string): boolean => COLUMN_NAMES.chromosome.test(foldName(key));
  const kind = payloadKindOf(objective);
  if (kind === 'interval' && !mapping.group && Object.keys(records[0]!).some(isChromosome)) return true;

  const payloads = valuesAt(records, mapping.payload);
  if (payloads.length === 0) {
    if (fields.payload !== undefined)
      return (
        /\.\.|\*$/.test(fields.payload) ||
        (holdsNames(kind) &&
          mapping.payloadFields.length > 0 &&
          !mapping.isJoined &&
          !mapping.payloadFields.some((path) => valuesAt(records, path).some(isNested)))
      );
    const asked = namedFields(options).map((name) => foldName(name.split('.')[0]!));
    const nests = (record: Fields): boolean =>
      Object.entries(record).some(([key, value]) => isNested(value) && !asked.includes(foldName(key)));
    const isFlat = records.every((record) => Object.keys(record).length > 2 && !nests(record));
    // Other fields may hold anything, as a table's other columns do.
    if (kind === 'vector' || kind === 'features') return Object.values(records[0]!).filter(Number.isFinite).length > 1;
    const isMarks = (record: Fields): boolean =>
      Object.values(record).filter((value) => kindOfMark(cellOf(value)) !== 'other').length > 2;
    return isFlat && (holdsNames(kind) ? records.every(isMarks) : kind === 'point' || kind === 'interval');
  }
  if (!holdsNames(kind)) return false;
  if (!payloads.some(isNested)) {
    const ids = valuesAt(records, mapping.id);
    return idsRepeat === true || fields.payload !== undefined || new Set(ids).size < ids.length;
  }
  if (cells === 'names') return false;
  const holdsMarks =
    !takesAmounts(objective) &&
    payloads.every(isMapOfMarks) &&
    payloads.some((map) => Object.values(map as Fields).some((mark) => mark !== 1));
  return limit !== undefined || cells !== undefined || holdsMarks || widthAsRows(payloads) !== undefined;
}

/** The columns are the sample's fields, and the paths that the mapping names. */
export function tableOfRecords(
  reading: TextReading,
  records: JsonRecords,
  sample: readonly Fields[],
  mapping: FieldMapping,
): Table {
  const keys = [...new Set(sample.flatMap((record) => Object.keys(record)))];
  const known = new Set(keys);
  const asked = [...new Set(namedFields(reading.options))].map((name) => new FieldPath(name));
  const paths = [mapping.id, mapping.weight, mapping.payload, mapping.group, ...asked].filter(
    (path): path is FieldPath =>
      path !== undefined &&
      /^[^,]*[^.,]\.[^.,]+$/.test(path.text) &&
      !known.has(path.text) &&
      valuesAt(sample, path).length > 0,
  );
  // Where the payload spans the fields, a new one would be an item that is lost.
  const isClosed =
    !paths.includes(mapping.payload) && !keys.some((key) => foldName(key) === foldName(mapping.payload.text));
  // A field that only leads to a mapped path is no column of its own.
  const leadsToPath = (key: string): boolean =>
    paths.some(({ text }) => foldName(text.split('.')[0]!) === foldName(key));
  const rowOf = (record: unknown, line: number, original: string): Row => {
    if (!isFields(record))
      throw new RecordError('missing-field', `a record must be an object with fields, not ${describeValue(record)}`);
    const stranger = Object.keys(record).find(
      (key) => !known.has(key) && (isClosed || foldName(key) === foldName(mapping.weight.text)),
    );
    if (stranger !== undefined) {
      throw new RecordError(
        'invalid-row',
        `the field ${describeValue(stranger)} is not in the first records, which settle the columns`,
      );
    }
    const values = [
      ...keys.map((key) => (Object.hasOwn(record, key) ? record[key] : undefined)),
      ...paths.map((path) => path.find(record)),
    ];
    return { cells: values.map(cellOf), values, line, original };
  };
  return {
    columns: [...keys.map((key) => (leadsToPath(key) ? '' : key)), ...paths.map(({ text }) => text)],
    hasHeader: true,
    hasNulls: true,
    noun: records.isTable ? undefined : 'field',
    parts: records.parts,
    sample: sample.flatMap((record) => tryOut(() => rowOf(record, 0, '')) ?? []),
    render: renderRecords(reading, records, mapping),
    eachRow: (visit) =>
      new RecordParser(reading).each(records, (record, line, text) =>
        visit(rowOf(mapping.fieldsOf(record), line, text)),
      ),
  };
}
