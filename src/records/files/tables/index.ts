import type { FileFormat } from '../options.js';
import type { Render, TextReading } from '../reading.js';
import { openArff } from './arff.js';
import { openCsv } from './csv.js';
import { wantedColumns } from './header.js';
import { openPrinted } from './printed.js';
import { readTable } from './table.js';

export { readTable, wantedColumns };

export function readTextTable(reading: TextReading, format: FileFormat): Promise<Render> {
  if (format === 'arff') return readTable(reading, openArff(reading));
  return readTable(reading, openPrinted(reading) ?? openCsv(reading, wantedColumns(reading.options)));
}
