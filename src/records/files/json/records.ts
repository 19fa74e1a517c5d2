import { isFields } from '../../fields/field-path.js';
import { JsonFastPath } from '../../messages/json/fast-path.js';
import { parseJson } from '../../messages/json/parse.js';
import { checkRecordSize, RECORD_LIMITS } from '../../fields/limits.js';
import type { GroupedElement } from '../../fields/mapping.js';
import { eachJsonValue } from './values.js';
import { mappingOf, renderLines, type Reading, type Render } from '../reading.js';

const renderArray: Render = (texts) => `[${texts.map((record) => `\n  ${record}`).join(',')}\n]\n`;

/** A record's text, or undefined for a line that holds none. Joined files leave a byte-order mark, which trim drops. */
export function recordText(bytes: Buffer, start: number, end: number): string | undefined {
  const text = bytes.toString('utf8', start, end).trim();
  if (text === '' || text === '```') return undefined;
  return text.endsWith('},') ? text.slice(0, -1) : text;
}

/** JSON Lines, a JSON array, or indented objects one after another. */
export async function readJson(reading: Reading): Promise<Render> {
  const { objective, fields, numberRows, limits = RECORD_LIMITS } = reading.options;
  const mapping = mappingOf(objective, fields);
  const fastPath =
    reading.screenOf && new JsonFastPath(mapping, reading.screenOf, { ...limits, idIsGiven: numberRows });
  let position = 0;

  const read = (text: string): GroupedElement => {
    reading.text.checkEncoding(text);
    checkRecordSize(text.length, limits);
    const record = parseJson(text, limits.maxDepth);
    if (!numberRows) return mapping.read(record);
    return mapping.read(isFields(record) ? record : { [mapping.payload.text]: record }, position);
  };

  // Apart from the loop's callback, whose variables would otherwise be allocated for every line.
  const take = (text: string | undefined, line: number): void => {
    if (text === undefined) return;
    position++;
    reading.take(
      line,
      () => read(text),
      () => text,
    );
  };

  const layout = await eachJsonValue(reading, (bytes, start, end, line) => {
    if (!fastPath?.turnsDown(bytes, start, end)) return take(recordText(bytes, start, end), line);
    position++;
    reading.records++;
  });
  return layout === 'array' ? renderArray : renderLines;
}
