import { UsageError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import type { GroupedElement } from '../../fields/mapping.js';
import { splitList } from '../cells/cell-reader.js';
import { countTitleLines, eachLine, sampleLines } from '../lines.js';
import { mappingOf, renderLines, type TextReading, type Render } from '../reading.js';

/** So many lines of numbers alone show that words above them are a title. */
const CONVINCING_LINES = 10;

const isNumbers = (line: string): boolean => /^\d[\d\s,;|]*$/.test(line);

function countTitle(reading: TextReading): number {
  if (reading.options.headerLine !== undefined) return reading.options.headerLine;
  const titleLines = countTitleLines(
    reading,
    isNumbers,
    (above, below) => below.every(isNumbers) && (above.at(-1) === '' || below.length >= CONVINCING_LINES),
  );
  // "#tag" may be an item, but "# text" is a comment.
  return (
    titleLines ||
    Math.max(
      0,
      sampleLines(reading).findIndex((line) => line !== '' && !/^(#|%|\/\/)\s/.test(line)),
    )
  );
}

function findSeparator(reading: TextReading, lines: readonly string[]): string {
  const used = [',', ';', '|'].filter((mark) => lines.some((line) => line.includes(mark)));
  if (lines.some((line) => line.includes('\t')) && !lines.every(isNumbers)) used.push('\t');
  if (used.length > 1) {
    const marks = used.map((mark) => JSON.stringify(mark)).join(' and ');
    throw new UsageError(`${reading.text.name} holds both ${marks}; say which separates items with --delimiter`);
  }
  const [separator = ' '] = used;
  const spaced = lines.filter((line) => line.includes(' '));
  if (separator !== ' ' && spaced.some((line) => !line.includes(separator))) {
    reading.note(`items are split at ${JSON.stringify(separator)}; --delimiter space splits them at spaces`);
  }
  return separator;
}

/** One basket of items on each line. Baskets are numbered from 1, and each weighs 1. */
export async function readBaskets(reading: TextReading): Promise<Render> {
  const { objective, delimiter, listSeparator } = reading.options;
  const skipped = countTitle(reading);
  const separator =
    delimiter ?? listSeparator ?? findSeparator(reading, sampleLines(reading).slice(skipped).filter(Boolean));
  const mapping = mappingOf(objective);
  const read = (items: string[], id: number): GroupedElement => {
    const payload =
      payloadKindOf(objective) === 'features' ? Object.fromEntries(items.map((item) => [item, 1])) : items;
    return mapping.read({ id, [objective.field]: payload });
  };
  reading.layout.parts = { id: 'the line', payload: 'its words' };
  let position = 0;
  await eachLine(reading, skipped, (text, line) => {
    const items = splitList(text, separator).map((item) => item.replace(/^"(.+)"$/, '$1'));
    if (items.length === 0) return;
    reading.take(
      line,
      () => read(items, ++position),
      () => text,
    );
  });
  return renderLines;
}
