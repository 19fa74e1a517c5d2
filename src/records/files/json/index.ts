import { Readable } from 'node:stream';
import { StreamcoverError } from '../../../core/errors.js';
import { mappingOf, renderLines, type Render, type TextReading } from '../reading.js';
import { readJsonReport } from '../reports/json.js';
import { openDocument } from './document.js';
import { readJsonRecords, renderArray } from './records.js';
import { isRecord, recordsIn } from './shapes.js';
import { eachJsonValue, type JsonLayout, type JsonRecords } from './values.js';

/** JSON Lines, a JSON array, or indented objects one after another. */
function streamedRecords(reading: TextReading): JsonRecords {
  const { text } = reading;
  let layout: JsonLayout | undefined;
  return {
    render: (texts) => (layout === 'array' ? renderArray : renderLines)(texts),
    async each(visit, limit) {
      if (limit === undefined) return void (layout = await eachJsonValue(reading, visit));
      const chunks = Readable.from([Buffer.from(text.sample)]);
      const sample = { ...reading, text: { ...text, chunks }, note: () => undefined, refuse: () => undefined };
      let count = 0;
      await eachJsonValue(sample, (...record) => count++ < limit && visit(...record)).catch((error: unknown) => {
        // The sample may end anywhere, and a real fault is met again in its turn.
        if (!(error instanceof StreamcoverError)) throw error;
      });
    },
  };
}

export async function readJson(reading: TextReading): Promise<Render> {
  const { objective, fields, numberRows } = reading.options;
  const mapping = mappingOf(objective, fields);
  const [document, chunks] = await openDocument(reading, (object) => isRecord(object, mapping, numberRows));
  const report = document && readJsonReport(reading, document);
  if (report) return report;
  const records = document && recordsIn(reading, document, mapping);
  Object.assign(reading.text, { chunks });
  return readJsonRecords(reading, records ?? streamedRecords(reading), mapping);
}
