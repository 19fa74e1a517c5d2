// What the tables of coverage, radius and facility location share.
import { createHash } from 'node:crypto';
import type { DemandEntry, DemandRecord } from '../core/demand.js';
import { readId } from '../core/element.js';
import { describeValue, RecordError } from '../core/errors.js';
import { LARGEST_QUANTITY, numberInText } from './quantities.js';

/** Stands in the settings for the digest of a demand that starts empty. */
export const CHANGING = 'changing';

function readAmount(raw: unknown, field: string): number {
  const amount = typeof raw === 'bigint' ? Number(raw) : numberInText(raw);
  if (typeof amount === 'number' && amount >= 0 && amount <= LARGEST_QUANTITY) return amount + 0;
  const message = `the ${field} must be a number from 0 to ${LARGEST_QUANTITY}, not ${describeValue(raw)}`;
  throw new RecordError('invalid-payload', message);
}

/** A record's id, value and need. */
export function readEntry(record: DemandRecord, need = 1, values?: ReadonlyMap<string, number>): DemandEntry {
  if (typeof record !== 'object' || record === null) {
    throw new RecordError('invalid-payload', `a part of the demand must be an object, not ${describeValue(record)}`);
  }
  const id = readId(record.id);
  return {
    id,
    value: readAmount(record.value ?? values?.get(id) ?? 1, 'value'),
    need: readAmount(record.need ?? need, 'need'),
  };
}

/** A digest of points or vectors. It ignores their order, and so their ids, which are often only positions. */
export function digestOfEntries(entries: readonly DemandEntry[]): string {
  const rows = entries.map(({ value, need, point, vector }) =>
    Buffer.from(Float64Array.from([value, need].concat((point ?? vector)!)).buffer).toString('latin1'),
  );
  const digest = createHash('sha256');
  for (const row of rows.sort()) digest.update(row, 'latin1');
  return `${rows.length} points, digest ${digest.digest('hex').slice(0, 16)}`;
}
