import { csvCell } from '../../records/csv-cell.js';

/** The chosen elements as a file. Excel reads one as UTF-8 only after a byte-order mark. */
export function elementsCsv(rows: readonly { readonly id: string; readonly weight?: number }[]): string {
  return `\uFEFFid,weight\r\n${rows.map(({ id, weight }) => `${csvCell(id)},${weight ?? ''}\r\n`).join('')}`;
}
