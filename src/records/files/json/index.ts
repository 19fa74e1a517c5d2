import { mappingOf, type Render, type TextReading } from '../reading.js';
import { readJsonReport } from '../reports/json.js';
import { openDocument } from './document.js';
import { readJsonRecords } from './records.js';
import { isRecord, recordsIn } from './shapes.js';
import { streamedRecords } from './values.js';

export async function readJson(reading: TextReading): Promise<Render> {
  const { objective, fields, numberRows } = reading.options;
  const mapping = mappingOf(objective, fields);
  const document = await openDocument(reading, (object) => isRecord(object, mapping, numberRows));
  const report = document && readJsonReport(reading, document);
  if (report) return report;
  const records = document && recordsIn(reading, document, mapping);
  return readJsonRecords(reading, records ?? streamedRecords(reading), mapping);
}
