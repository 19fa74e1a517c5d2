import type { Row, Table } from './rows.js';

const TOTALS_LABEL = /^(grand )?(totals?|sum):?$/i;

export const hasTotalsLabel = (row: Row): boolean => TOTALS_LABEL.test(row.cells.find(Boolean) ?? '');

export interface Totals {
  /** The number that a row of totals would add up, or NaN. */
  readonly amountOf: (row: Row) => number;
  /** A row with none of these columns filled is no record. */
  readonly needed: readonly number[];
}

/** Holds back a row labelled "Total" to see if it is the last, and drops it if it adds up the rows above. */
export async function eachDataRow(
  { note, unit }: { note: (text: string) => void; unit: string },
  table: Table,
  totals: Totals,
  visit: (row: Row) => void,
): Promise<void> {
  let sum = 0;
  let held: Row | undefined;
  const release = (row: Row): void => {
    sum += totals.amountOf(row);
    visit(row);
  };
  await table.eachRow((row) => {
    if (held) release(held);
    held = hasTotalsLabel(row) ? row : undefined;
    if (!held) release(row);
  });
  if (!held) return;
  const last = held;
  const isEmpty = totals.needed.every((index) => !last.cells[index] || TOTALS_LABEL.test(last.cells[index]));
  if (isEmpty || Math.abs(totals.amountOf(last) - sum) <= 1e-6 * Math.abs(sum))
    note(`${unit} ${last.line} is a row of totals, so it is left out`);
  else release(last);
}
