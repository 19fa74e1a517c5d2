import type { SchemaTree } from 'hyparquet';
import { decodeVariantColumn } from 'hyparquet/src/variant.js';
import type { Fields } from '../../fields/field-path.js';
import { isNested } from '../tables/rows.js';
import { bytesOf, type Read, scalarReader, shortened, type StoredBytes, textOfBytes } from './parquet-scalars.js';
import { isList, isStandardList } from './parquet-schema.js';

type Reader = (stored: unknown) => unknown;

/** Which decimals keep all their digits, as names must. Amounts have to be numbers. */
export interface Digits {
  readonly inLists: boolean;
  readonly inMaps: boolean;
}

const asStored: Reader = (stored) => stored;
const isNull = (value: unknown): boolean => value === null || value === undefined;

/** A value that makes no sense, such as broken JSON or a date of "infinity", matters only if its column is used. */
function guarded(read: Read | undefined): Reader {
  if (!read) return asStored;
  return (stored) => {
    try {
      return isNull(stored) ? stored : read(stored as never);
    } catch {
      return stored instanceof Uint8Array ? textOfBytes(stored) : isNested(stored) ? plain(stored) : String(stored);
    }
  };
}

const listOf = (read: Reader): Reader => (read === asStored ? read : guarded((list: unknown[]) => list.map(read)));

/** A column of maps that was written as a struct has a null for each name that a row lacks. */
const objectOf = (entries: unknown[][]): Fields =>
  Object.fromEntries(entries.filter(([, value]) => !isNull(value)) as [string, unknown][]);

/** For what the library has decoded. */
function plain(value: unknown): unknown {
  if (typeof value === 'bigint') return shortened(value);
  if (value instanceof Uint8Array) return textOfBytes(value);
  if (!isNested(value)) return value;
  return Array.isArray(value)
    ? value.map(plain)
    : objectOf(Object.entries(value).map(([name, part]) => [name, plain(part)]));
}

function groupReader(node: SchemaTree, digits: Digits, isInVariant: boolean): Reader {
  const { element, children } = node;
  const [repeated] = children as [SchemaTree];
  const inner = (child: SchemaTree, keepsDigits: boolean): Reader =>
    nodeReader(child, digits, keepsDigits, isInVariant);
  const entriesOf = (stored: Fields): unknown => stored[repeated.element.name];
  if (isStandardList(node)) return listOf(inner(repeated.children[0]!, digits.inLists));
  if (isList(element)) {
    const read = inner(repeated, digits.inLists);
    return guarded((stored: Fields) => read(entriesOf(stored)));
  }
  if ((element.converted_type ?? element.logical_type?.type)?.startsWith('MAP') && repeated.children.length === 2) {
    const parts = repeated.children.map(
      (part, at) => [part.element.name, inner(part, at === 0 || digits.inMaps)] as const,
    );
    const pairOf = (entry: Fields): unknown[] => parts.map(([name, read]) => read(entry[name]));
    return guarded((stored: Fields) => objectOf((entriesOf(stored) as Fields[]).map(pairOf)));
  }
  const fields = children.map((child) => [child.element.name, inner(child, digits.inMaps)] as const);
  return guarded((stored: Fields) => objectOf(fields.map(([name, read]) => [name, read(stored[name])])));
}

function singleReader(node: SchemaTree, digits: Digits, keepsDigits: boolean, isInVariant: boolean): Reader {
  const { type, converted_type, logical_type } = node.element;
  if (logical_type?.type === 'VARIANT') {
    const read = groupReader(node, digits, true);
    return guarded((stored) => plain(decodeVariantColumn(read(stored))));
  }
  if (node.children.length > 0) return groupReader(node, digits, isInVariant);
  if (isInVariant && type === 'BYTE_ARRAY' && !converted_type && !logical_type)
    return guarded((stored: StoredBytes) => bytesOf(stored));
  const read = scalarReader(node.element, keepsDigits);
  return guarded(converted_type === 'JSON' ? (stored) => plain(read!(stored)) : read);
}

function nodeReader(node: SchemaTree, digits: Digits, keepsDigits: boolean, isInVariant: boolean): Reader {
  const isRepeated = node.element.repetition_type === 'REPEATED';
  const read = singleReader(node, digits, isRepeated ? digits.inLists : keepsDigits, isInVariant);
  return isRepeated ? listOf(read) : read;
}

/** Turns a column's stored values into text, numbers, lists and objects. */
export const columnReader = (column: SchemaTree, digits: Digits): Reader => nodeReader(column, digits, true, false);
