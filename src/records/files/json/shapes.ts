import { describeValue, UsageError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { foldName, type FieldPath } from '../../fields/field-path.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { spaceOfSites } from '../points.js';
import { faultAt, type TextReading } from '../reading.js';
import { byFeatures } from './features.js';
import { Member } from './members.js';
import { indented, type JsonRecords, renderArray } from './values.js';

// The shapes in which one JSON object holds many records.

const MAX_WRAPPERS = 4;
/** An object with more fields than this is a map of names, not a wrapper or a table. */
const MAX_FIELDS = 20_000;
const RECORDS_BETWEEN_PAUSES = 4096;

type Shape = Omit<JsonRecords, 'each'> & { readonly records: () => Iterable<Member> };

const isNested = (member: Member): boolean => member.isList || member.isObject;
const field = (key: string, text: string): string => `${JSON.stringify(key)}:${text}`;
const objectOf = (fields: readonly string[], line: number): Member => Member.of(`{${fields.join(',')}}`, line);

function take(object: Member, count: number): Member[] {
  const members: Member[] = [];
  for (const member of object.members()) if (members.push(member) >= count) break;
  return members;
}

function fieldAt(members: readonly Member[], path: FieldPath): Member | undefined {
  const names = [path.text, path.text.split(/[.,]/)[0]!].map(foldName);
  return members.find(({ key }) => names.includes(foldName(key)));
}

/** True for an object that has an id and a payload of its own. */
export function isRecord(object: Member, mapping: FieldMapping, numberRows = false): boolean {
  const members = take(object, MAX_FIELDS);
  if (members.some((member) => member.key === 'type' && member.text === '"Feature"')) return true;
  const [id, payload] = [fieldAt(members, mapping.id), fieldAt(members, mapping.payload)];
  // A response may have an id of its own, and its records under "items".
  if (!payload || (payload.first?.isObject && fieldAt(take(payload.first, MAX_FIELDS), mapping.payload))) return false;
  if (numberRows && !id) return !payload.first || !isNested(payload.first) || mapping.payload.text.includes('.');
  return id !== undefined && (!isNested(id) || mapping.id.text.includes('.'));
}

/** pandas's default, or a list under each column's name. A row's key is its id if no column is. */
function byColumns(reading: TextReading, columns: readonly Member[], mapping: FieldMapping): Shape {
  const hasId = fieldAt(columns, mapping.id) !== undefined;
  function* records(): Iterable<Member> {
    const cursors = columns.map((column) => column.members());
    for (let row = 1; ; row++) {
      const cells = cursors.map((cursor) => cursor.next().value as Member | undefined);
      const [first] = cells;
      const odd = cells.findIndex((cell) => cell?.key !== first?.key);
      if (odd >= 0) {
        const names = `${describeValue(columns[0]!.key)} and ${describeValue(columns[odd]!.key)}`;
        throw faultAt(reading, row, `the columns ${names} do not have the same rows`, 'row');
      }
      if (!first) return;
      const id = hasId || first.key === '' ? [] : [field(mapping.id.text, JSON.stringify(first.key))];
      yield objectOf([...id, ...cells.map((cell, at) => field(columns[at]!.key, cell!.text))], row);
    }
  }
  return { records, render: renderArray, isTable: true, parts: hasId || columns[0]!.isList ? {} : { id: 'the index' } };
}

/** pandas's `split`: the columns' names, the index, and a list for each row. */
function bySplit(
  reading: TextReading,
  [columns, data, index]: readonly [Member, Member, Member?],
  mapping: FieldMapping,
): Shape {
  const names = take(columns, Infinity).map(({ text }) => (text.startsWith('"') ? text : `"${text}"`));
  const hasId = !index || names.some((name) => foldName(name.slice(1, -1)) === foldName(mapping.id.text));
  function* records(): Iterable<Member> {
    const labels = index?.members();
    let row = 0;
    for (const list of data.members()) {
      const cells = take(list, Infinity);
      if ((row++, cells.length !== names.length))
        throw faultAt(reading, row, `it has ${cells.length} cells for ${names.length} columns`, 'row');
      const id = hasId ? [] : [field(mapping.id.text, (labels!.next().value as Member | undefined)?.text ?? 'null')];
      yield objectOf([...id, ...cells.map(({ text }, at) => `${names[at]}:${text}`)], row);
    }
  }
  return { records, render: renderArray, isTable: true, parts: hasId ? {} : { id: 'the index' } };
}

/** True if the first maps in a map all have the same keys. */
function isGrid(map: Member): boolean {
  const keys = take(map, 5).map((each) => (each.isObject ? take(each, 100).map(({ key }) => key) : []));
  return keys.length > 1 && keys[0]!.length > 1 && new Set(keys.map(String)).size === 1;
}

/** Each name has its payload, or its record. */
function byNames(reading: TextReading, map: Member, mapping: FieldMapping, hasFields: boolean): Shape {
  const sample = take(map.first!, MAX_FIELDS);
  const isVector = payloadKindOf(mapping.objective) === 'vector';
  const holdsRecords =
    map.first!.isObject &&
    (hasFields || isVector || [mapping.payload, mapping.weight].some((path) => fieldAt(sample, path)));
  const hasId = holdsRecords && fieldAt(sample, mapping.id) !== undefined;
  if (
    !holdsRecords &&
    !reading.options.transpose &&
    payloadKindOf(reading.options.objective) === 'items' &&
    isGrid(map)
  )
    reading.note(
      'each outer key is read as an element; if they are items, as in a matrix from pandas, give --transpose',
    );
  const [idField, payloadField] = [`{${field(mapping.id.text, '')}`, `,${field(mapping.payload.text, '')}`];
  function* records(): Iterable<Member> {
    for (const member of map.members()) {
      const { key, text, line } = member;
      const rest = !holdsRecords ? `${payloadField}${text}}` : member.first ? `,${text.slice(1)}` : '}';
      yield hasId ? member : Member.of(`${idField}${JSON.stringify(key)}${rest}`, line);
    }
  }
  const entryOf = (record: string): string => {
    const [id, payload] = take(Member.of(record, 1), 2);
    return `${id!.text}: ${holdsRecords ? `{${id!.bytes.toString('utf8', id!.end + 1)}` : payload!.text}`;
  };
  const render = (texts: readonly string[]): string => `{${indented(texts.map(entryOf))}\n}\n`;
  if (hasId) return { records, render: renderArray };
  return { records, render, parts: holdsRecords ? { id: 'each key' } : { id: 'each key', payload: 'its value' } };
}

/** True for columns of single cells, as of a matrix or of a start and an end, if one has the name of a part. */
function hasPlainColumns(members: readonly Member[], mapping: FieldMapping, { options }: TextReading): boolean {
  const [head] = members as [Member];
  const parts = [mapping.id, mapping.weight, mapping.payload];
  if (members.length < 2 || !parts.some((path) => fieldAt(members, path))) return false;
  if (!members.every(({ first }) => first && !isNested(first) && first.key === head.first!.key)) return false;
  return head.isObject || payloadKindOf(options.objective) !== 'items';
}

function shapeOf(reading: TextReading, object: Member, mapping: FieldMapping, depth: number): Shape | undefined {
  const members = take(object, MAX_FIELDS);
  const features = byFeatures(reading, members, spaceOfSites(mapping.objective));
  if (features) return features;
  const named = (key: string): Member | undefined => members.find((member) => member.key === key && member.isList);
  const [columns, data] = [named('columns'), named('data')];
  if (columns && data?.first?.isList) return bySplit(reading, [columns, data, named('index')], mapping);

  const payload = fieldAt(members, mapping.payload);
  const isUniform =
    members.length > 0 && (members.every(({ isList }) => isList) || members.every(({ isObject }) => isObject));
  const hasColumns = payload && (fieldAt(members, mapping.id) ?? (payload.isObject && payload.first?.isList));
  // A column of lists is then the vector, whatever it is called.
  const hasVectors =
    payloadKindOf(mapping.objective) === 'vector' &&
    fieldAt(members, mapping.id)?.first?.isList === false &&
    members.some(({ first }) => first?.isList);
  if (isUniform && (hasColumns || hasVectors || hasPlainColumns(members, mapping, reading)))
    return byColumns(reading, members, mapping);

  const hasPayload = (each: Member): boolean => each.isObject && !!fieldAt(take(each, MAX_FIELDS), mapping.payload);
  const isRecords = (list: Member): boolean => list.isList && list.first?.isObject === true;
  const holdsPayloads = (list: Member): boolean => isRecords(list) && hasPayload(list.first!);
  const isMapOfLists = (map: Member): boolean =>
    map.isObject && map.first !== undefined && take(map, 100).every((each) => each.isList && !isRecords(each));
  const holdsRecords = (map: Member): boolean =>
    map.isObject && !hasPayload(map) && take(map, 100).some((each) => isRecords(each) || hasPayload(each));
  const wrapsRecords = (map: Member): boolean => map.isObject && take(map, 100).some(holdsPayloads);
  const candidates = [
    members.filter(holdsPayloads),
    members.filter(isRecords),
    members.filter((map) => holdsRecords(map) || wrapsRecords(map)),
  ];
  const hasFields = reading.options.fields?.payload !== undefined;
  const isMap =
    members.length > 0 &&
    members.every((member) => isNested(member) || member.text === 'null') &&
    members[0]!.isObject === members.at(-1)!.isObject;
  const maps = members.filter((member) => isMapOfLists(member) && !hasPayload(member));
  const inner = candidates.find(({ length }) => length > 0) ?? (hasFields && isMap ? [] : maps);
  if (inner.length === 0) return isMap ? byNames(reading, object, mapping, hasFields) : undefined;

  if (inner.length > 1) {
    const keys = inner.slice(0, 5).map(({ key }) => describeValue(key));
    throw new UsageError(`${reading.name} has records under each of ${keys.join(', ')}; keep one, as with jq`);
  }
  const [wrapped] = inner as [Member];
  const shape = wrapped.isList
    ? { records: () => wrapped.members(), render: renderArray }
    : depth < MAX_WRAPPERS
      ? shapeOf(reading, wrapped, mapping, depth + 1)
      : undefined;
  if (!shape) return undefined;
  if (members.some((member) => member !== wrapped && isNested(member) && member.first)) {
    reading.note(`the records are those under ${describeValue(wrapped.key)}, and the fields beside it are not read`);
  }
  return { ...shape, render: (texts) => `{${field(wrapped.key, ` ${shape.render(texts).trimEnd()}`)}}\n` };
}

/** Undefined if the object is of no known shape. */
export function recordsIn(reading: TextReading, object: Member, mapping: FieldMapping): JsonRecords | undefined {
  const shape = shapeOf(reading, object, mapping, 0);
  if (!shape) return undefined;
  const each: JsonRecords['each'] = async (visit, limit = Infinity) => {
    let count = 0;
    for (const { bytes, start, end, line } of shape.records()) {
      visit(bytes, start, end, line);
      if (++count >= limit) return;
      if (count % RECORDS_BETWEEN_PAUSES === 0) await reading.text.pace();
    }
  };
  return { ...shape, each };
}
