import type { Render, TextReading } from '../reading.js';
import { openArff } from './arff.js';
import { openCsv } from './csv.js';
import { wantedColumns } from './header.js';
import { openPrinted } from './printed.js';
import { readTable } from './table.js';

export { readTable, wantedColumns };

export function readTextTable(reading: TextReading, readRows = readTable): Promise<Render> {
  if (reading.options.format === 'arff') return readRows(reading, openArff(reading));
  return readRows(reading, openPrinted(reading) ?? openCsv(reading, wantedColumns(reading.options)));
}
