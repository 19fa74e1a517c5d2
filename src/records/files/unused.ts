import { describeValue } from '../../core/errors.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import type { Reading } from './reading.js';

const MAX_NAMED = 8;

/** What the column or field at some place in a list of names holds in the first records. */
type CellsAt = (index: number) => readonly string[];

/** Intervals lie on one line, where those of two days or two chromosomes would seem to overlap. */
function adviceOn({ objective, fields }: Reading['options'], unused: readonly string[], cellsAt: CellsAt): string {
  if (payloadKindOf(objective) !== 'interval' || fields?.group !== undefined) return '';
  const kinds = unused.map((_, at) => new Set(cellsAt(at)).size).map((count) => (count > 1 ? count : Infinity));
  const fewest = Math.min(...kinds);
  if (fewest === Infinity) return '';
  const name = describeValue(unused[kinds.indexOf(fewest)]);
  return `, so all intervals lie on one line; to keep days, rooms or chromosomes apart, give --group-by, such as --group-by ${name}`;
}

/** Whatever the user meant by such columns or fields is not part of the question that is answered. */
export function noteUnused(
  reading: Reading,
  noun: 'column' | 'field',
  unused: readonly string[],
  cellsAt: CellsAt,
): void {
  if (unused.length === 0) return;
  const names = unused.slice(0, MAX_NAMED).map(describeValue);
  const more = unused.length > MAX_NAMED ? ` and ${unused.length - MAX_NAMED} more` : '';
  const subject = unused.length === 1 ? `${noun} ${names[0]} is` : `${noun}s ${names.join(', ')}${more} are`;
  const use = reading.options.keepsFields ? 'used in solving' : 'used';
  reading.note(`the ${subject} not ${use}${adviceOn(reading.options, unused.slice(0, 1000), cellsAt)}`);
}
