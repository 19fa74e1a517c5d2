import { describeValue, tryOut, UsageError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { foldName } from '../../fields/field-path.js';
import { Marks } from '../cells/marks.js';
import { Nulls } from '../cells/nulls.js';
import type { NumberReader } from '../numbers.js';
import { cellLimit, takesAmounts, type Reading } from '../reading.js';
import { AS_NAMES, checkNames, SLOT } from './names.js';
import { readCell, type Row, type Table } from './rows.js';
import { Survey } from './survey.js';
import { COLUMN_NAMES, spanOf } from './usual-names.js';

// Items over several columns: a mark under each item's name, or a name in each cell.

const PLACE = /^(first|second|from|to|source|target|src|dst|left|right)|(id|[ _][ab])$/i;

/** True if the columns hold nothing but marks for yes, no and missing. */
export function holdsOnlyMarks(reading: Reading, table: Table, columns: readonly number[]): boolean {
  const { counts } = new Survey(table, columns, reading.options.missing);
  return counts.number + counts.other === 0 && counts.yes > 0;
}

/** Stops at columns that belong to another objective. */
function checkHeaders(reading: Reading, names: readonly string[], survey: Survey, place: string): void {
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(foldName(name)));
  const payload = `--payload ${names.join(',')}`;
  if (survey.isNumbers && has(COLUMN_NAMES.latitude) && has(COLUMN_NAMES.longitude)) {
    throw new UsageError(
      `${reading.name}: ${place} look like coordinates. To cover points within a distance, give ` +
        `--objective radius ${payload} --references FILE --within 5km; ${AS_NAMES}`,
    );
  }
  const isTimes = survey.distinct('other').every((cell) => /^\d[\d\-/.:TZ+ ]*( ?[ap]m)?$/i.test(cell));
  if (!isTimes || !has(COLUMN_NAMES.start) || !has(COLUMN_NAMES.end)) return;
  const message = `${place} look like a start and an end. To cover what lies between, give --objective intervals ${payload}`;
  // From and to may as well be the two ends of an edge.
  if (has(/^from$/)) reading.note(message);
  else throw new UsageError(`${reading.name}: ${message}; ${AS_NAMES}`);
}

function numbersAreMarks(reading: Reading, names: readonly string[], survey: Survey, place: string): boolean {
  const zerosIn = (cells: string[]): number => cells.filter((cell) => cell !== '' && Number(cell) === 0).length;
  if (survey.rows.some((cells) => zerosIn(cells) > 1)) return true;
  if (survey.distinct('number').every((cell) => Number(cell) === -1)) return true;
  if (names.every((name) => SLOT.test(foldName(name)))) return false;
  if (takesAmounts(reading.options.objective) && payloadKindOf(reading.options.objective) === 'items') return true;
  // Columns with names of their own, such as bolt and nut, are not places in a list.
  const hasOwnNames = names.every((name) => /^\D{2,}$/.test(name) && !PLACE.test(name));
  const isWhole = survey.distinct('number').every((cell) => /^\d+$/.test(cell));
  if (hasOwnNames && isWhole && survey.rows.filter((cells) => zerosIn(cells) > 0).length > 1) return true;
  const advice =
    'For distances or times give --within, for similarities --min-similarity, for counts --cells amounts' +
    (names.length <= 3 ? ', and for coordinates --objective radius' : '');
  if (survey.counts.missing === 0 && survey.distinct('number').some((cell) => /[.,]\d*[1-9]/.test(cell))) {
    throw new UsageError(`${reading.name}: ${place} hold measurements. ${advice}; ${AS_NAMES}`);
  }
  reading.note(`the numbers in ${place} are read as items' names. ${advice}`);
  return false;
}

function holdsMarks(reading: Reading, names: readonly string[], survey: Survey): boolean {
  const { counts, rows } = survey;
  const place = spanOf(names);
  if (counts.number + counts.other === 0) return true;
  checkHeaders(reading, names, survey, place);
  if (survey.isNumbers) return numbersAreMarks(reading, names, survey, place);
  // Mostly marks: the odd cell is refused when its turn comes.
  const looksMarked = counts.no > 0 || survey.rowsRepeating('yes') > 0;
  if (looksMarked && counts.yes > 0 && counts.yes + counts.no >= 2 * counts.other && counts.yes >= counts.other)
    return true;
  const words = survey.distinct('yes', 'number', 'other');
  const repeating = survey.rowsRepeating('yes', 'number', 'other');
  if (words.length === 1 && repeating > 0) return true;
  const holdsCounts = (at: number): boolean => rows.every((cells) => /^[\d.,]*$/.test(cells[at]!));
  if (2 * repeating >= rows.length) {
    const message = `${place} repeat cells such as ${describeValue(words[0])} within a row, as marks do`;
    const advice = '--cells marks reads each as yes, but for those in --missing';
    if (words.length <= 2 && rows.length > 1)
      throw new UsageError(`${reading.name}: ${message}. ${advice}; ${AS_NAMES}`);
    reading.note(`${message}, but they are read as items' names; ${advice}`);
  } else {
    const count = names.find((name, at) => COLUMN_NAMES.quantity.test(foldName(name)) && holdsCounts(at));
    if (count)
      reading.note(`the numbers in column ${describeValue(count)} are read as items' names; --quantity reads counts`);
  }
  return false;
}

function namesReader(
  reading: Reading,
  table: Table,
  columns: readonly number[],
  survey: Survey,
): (row: Row) => string[] {
  const nulls = new Nulls(reading, [...survey.kinds.keys()], table, ['-']);
  // One empty cell makes pandas write a whole column as floats.
  const numbers = survey.distinct('yes', 'no', 'number', 'other').filter((cell) => cell !== '-');
  const isFloats = numbers.every((cell) => /^\d+(\.0)?$/.test(cell)) && numbers.some((cell) => cell.endsWith('.0'));
  if (isFloats) reading.note('a name such as 2.0 is read as 2');
  return (row) => {
    const names = columns.map((index) => row.cells[index] ?? '').filter((cell) => cell !== '' && !nulls.has(cell, row));
    return isFloats ? names.map((name) => name.replace(/^(\d+)\.0$/, '$1')) : names;
  };
}

export function matrixReader(
  reading: Reading,
  table: Table,
  columns: readonly number[],
  numbers: NumberReader,
): (row: Row) => unknown {
  const { cells, missing } = reading.options;
  const limit = cellLimit(reading.options);
  const names = columns.map((index) => table.columns[index]!);
  const survey = new Survey(table, columns, missing);
  const isMarks = limit !== undefined || (cells ? cells !== 'names' : holdsMarks(reading, names, survey));
  if (!isMarks && !cells) checkNames(reading, names, survey);
  if (!isMarks) return namesReader(reading, table, columns, survey);

  const twin = names.findLast((name, at) => name !== '' && names.indexOf(name) < at);
  if (twin) reading.note(`two columns are named ${describeValue(twin)}, so they are one item`);
  reading.layout.items = names.filter(Boolean);
  reading.layout.parts.payload = `${limit ? `the cells ${limit.range}` : 'the marks'} in ${spanOf(names)}`;
  const marks = new Marks(reading, numbers, survey.kinds.keys());
  const amountOf = (cell: string): number => marks.amountOf(cell);
  const kinds = survey.distinct('yes', 'other');
  const isAllYes = !limit && kinds.length > 1 && survey.rows.flat().every((cell) => tryOut(() => amountOf(cell)) === 1);
  if (isAllYes)
    reading.note(
      `every cell, be it ${kinds.slice(0, 2).map(describeValue).join(' or ')}, is read as yes; --missing names those that mean no`,
    );
  return (row) => marks.payloadOf(names, (at) => readCell(table, row, columns[at]!, amountOf));
}
