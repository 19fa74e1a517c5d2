// Where in the database's log a Debezium event comes from. That orders a table's changes across partitions.
import { nameOf } from '../../../core/element.js';
import { type Fields, isFields } from '../../fields/field-path.js';
import { childOf, emptyTree, type FieldTree, PARTS } from '../../fields/field-tree.js';
import { isWrapper } from './wrapper.js';

/** Safe integers, to be compared in order. */
export type Position = readonly number[];

const SOURCE_FIELDS = ['lsn', 'scn', 'file', 'pos', 'row', 'snapshot'];
/** The names that ExtractNewRecordState gives a field of the source. */
const flatNames = (name: string): string[] => [`__${name}`, `__source_${name}`];
const FLAT_NAMES = SOURCE_FIELDS.flatMap(flatNames);
const JSON_SIGNS = [Buffer.from('"source"'), Buffer.from('"__')];

/** False if the JSON surely has no position. */
export const mayHoldPosition = (json: Buffer): boolean => JSON_SIGNS.some((sign) => json.includes(sign));

/** The fields to read of a record that has these. Undefined if it cannot have a position. */
export function positionTree(names: readonly string[]): FieldTree | undefined {
  const found = names.filter((name) => name === 'source' || FLAT_NAMES.includes(name));
  if (found.length === 0) return undefined;
  const tree = emptyTree();
  for (const name of ['op', ...found]) childOf(tree, name).parts = PARTS.UNUSUAL;
  return tree;
}

/** A 64-bit number as two halves. Protobuf writes one that is missing as 0. */
function halves(value: unknown): Position | undefined {
  const digits = nameOf(value) ?? '';
  const whole = /^-?\d{1,20}$/.test(digits) ? BigInt.asUintN(64, BigInt(digits)) : 0n;
  return whole === 0n ? undefined : [Number(whole >> 32n), Number(whole & 0xffffffffn)];
}

function binlogPosition({ file, pos, row }: Fields): Position | undefined {
  const fileNumber = typeof file === 'string' ? /\.(\d+)$/.exec(file)?.[1] : undefined;
  const position = [fileNumber, pos ?? undefined, row ?? 0].map(Number);
  return position.every(Number.isSafeInteger) ? position : undefined;
}

function flatSource(row: Fields): Fields {
  const valueOf = (name: string): unknown => flatNames(name).reduce<unknown>((found, flat) => found ?? row[flat], null);
  return Object.fromEntries(SOURCE_FIELDS.map((name) => [name, valueOf(name)]));
}

/** PostgreSQL's, Oracle's, or MySQL's and MariaDB's. */
export function positionIn(value: unknown): Position | undefined {
  const body = isWrapper(value) ? value.payload : value;
  if (!isFields(body)) return undefined;
  const source = typeof body.op === 'string' && isFields(body.source) ? body.source : flatSource(body);
  // Such a row was read beside the log, and bears at most the position of some other change.
  if (source.snapshot === 'incremental') return undefined;
  return halves(source.lsn) ?? halves(source.scn) ?? binlogPosition(source);
}
