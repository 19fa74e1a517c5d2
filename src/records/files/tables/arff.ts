import { describeValue, RecordError, tryOut, UsageError } from '../../../core/errors.js';
import { eachLine } from '../lines.js';
import { faultAt, renderLines, type TextReading } from '../reading.js';
import type { Row, Table } from './rows.js';

const MAX_SAMPLE_ROWS = 200;
const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const ATTRIBUTE = new RegExp(String.raw`^@attribute\s+(${QUOTED}|[^\s{]+)\s*(.*)$`, 'i');
const VALUE = new RegExp(String.raw`(?:^|,)((?:\s*(?:\d+\s+)?(?:${QUOTED}))?[^,]*)`, 'g');

const isRow = (text: string): boolean => text !== '' && !text.startsWith('%');
const unquote = (text: string): string =>
  /^(['"]).*\1$/s.test(text) ? text.slice(1, -1).replace(/\\(.)/g, '$1') : text;
const splitValues = (text: string): string[] => [...text.matchAll(VALUE)].map((match) => match[1]!.trim());

/** A sparse row lists only the attributes that differ from `blank`, each after its index from 0. */
function readCells(text: string, blank: readonly string[]): string[] {
  if (!text.startsWith('{')) return splitValues(text).map(unquote);
  if (!text.endsWith('}')) throw new RecordError('invalid-row', 'a sparse row must end with "}"');
  const cells = [...blank];
  for (const entry of splitValues(text.slice(1, -1)).filter(Boolean)) {
    const [, index, value] = /^(\d+)\s+(.+)$/s.exec(entry) ?? [];
    if (value === undefined || Number(index) >= blank.length) {
      throw new RecordError(
        'invalid-row',
        `expected an index below ${blank.length} and a value, not ${describeValue(entry)}`,
      );
    }
    cells[Number(index)] = unquote(value);
  }
  return cells;
}

/** Weka's format, dense or sparse. */
export function openArff(reading: TextReading): Table {
  const lines = reading.text.sample.split('\n').map((line) => line.trim());
  const dataLine = lines.findIndex((line) => /^@data\b/i.test(line)) + 1;
  if (dataLine === 0) throw new UsageError(`${reading.text.name} has no @data line in its first 256 KiB`);
  const header = lines.slice(0, dataLine);
  const attributes = header.flatMap((text, index) => {
    if (!/^@attribute/i.test(text)) return [];
    const [, name, type] = ATTRIBUTE.exec(text) ?? [];
    if (name === undefined || !type) throw faultAt(reading.text, index + 1, 'expected @attribute, a name and a type');
    // A nominal attribute that a sparse row leaves out has its first value.
    return { name: unquote(name), blank: type.startsWith('{') ? unquote(splitValues(type.slice(1, -1))[0]!) : '0' };
  });
  const blank = attributes.map((attribute) => attribute.blank);
  const rowOf = (original: string, line: number): Row => ({ cells: readCells(original, blank), line, original });
  // A bad row is refused when its turn comes.
  const sample = lines
    .slice(dataLine, dataLine + MAX_SAMPLE_ROWS)
    .flatMap((text, at) => (isRow(text) && tryOut(() => rowOf(text, dataLine + at + 1))) || []);
  return {
    columns: attributes.map(({ name }) => name),
    hasHeader: true,
    sample,
    render: (texts) => renderLines([...header, ...texts]),
    eachRow: (visit) => eachLine(reading, dataLine, (text, line) => isRow(text) && visit(rowOf(text, line))),
  };
}
