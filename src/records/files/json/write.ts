import { foldName, isFields } from '../../fields/field-path.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { parseJson } from '../../messages/json/parse.js';
import type { Reading, Render } from '../reading.js';
import { textOfValues } from '../tables/rows.js';
import { askedDelimiter, renderAsCsv } from '../tables/write.js';
import { withNullForNaN, type JsonRecords } from './values.js';

/** An inner object's fields get dotted names, unless it is the payload. */
function cellsOf(value: unknown, payload: string, path = ''): [column: string, value: unknown][] {
  if (!isFields(value) || foldName(path) === foldName(payload)) return [[path || payload, value]];
  return Object.entries(value).flatMap(([key, part]) => cellsOf(part, payload, path ? `${path}.${key}` : key));
}

/** Writes records as their file has them, or as a table if the name of the output asks for one. */
export function renderRecords(reading: Reading, records: JsonRecords, { payload, weight }: FieldMapping): Render {
  return (texts, path) => {
    if (askedDelimiter(reading.name, path) === undefined) return records.render(texts);
    const rows = texts.map((text) => new Map(cellsOf(parseJson(withNullForNaN(text)), payload.text)));
    const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))];
    const valueOf = (row: Map<string, unknown>, column: string): unknown =>
      row.get(column) ?? (foldName(column) === foldName(weight.text) ? 1 : undefined);
    const lines = rows.map((row) => textOfValues(columns.map((column) => valueOf(row, column))));
    return renderAsCsv(reading, columns)(lines, path);
  };
}
