import { describeValue } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { foldName } from '../../fields/field-path.js';
import { AmbiguityError } from '../numbers.js';
import type { Reading } from '../reading.js';
import type { Parts } from './parts.js';
import { sampleOf, type Row, type Table } from './rows.js';
import { COLUMN_NAMES } from './usual-names.js';

const CHROMOSOME = /^chr(\d+|[XYM]|MT|[IVX]+|Un)(_\w+|[LR])?$/i;

/** Intervals lie on one line, where regions of two chromosomes would seem to overlap. */
export function chromosomeCheck(reading: Reading, table: Table, parts: Parts): ((row: Row) => void) | undefined {
  if (payloadKindOf(reading.options.objective) !== 'interval' || parts.group !== undefined) return undefined;
  const column = table.columns.findIndex(
    (name, at) =>
      COLUMN_NAMES.chromosome.test(foldName(name)) || sampleOf(table, at).every((cell) => CHROMOSOME.test(cell)),
  );
  if (column < 0) return undefined;
  let first: string | undefined;
  return ({ cells }) => {
    if (cells[column] === (first ??= cells[column])) return;
    throw new AmbiguityError(
      `regions of ${describeValue(first)} and ${describeValue(cells[column])} would be laid over each other; ` +
        `give --group-by ${describeValue(table.columns[column])}`,
    );
  };
}
