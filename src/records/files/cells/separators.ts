import { describeValue } from '../../../core/errors.js';
import { looksNumeric } from '../numbers.js';

/** Marks that some people put between a list's entries, and others inside a name. */
const OTHER_MARKS = ['\n', '\t', '、', '，', '；', '•', '·', '/', '+', '&', '\\', '^', '~', '#', ':', '-', '_', '.'];
const USUAL_IN_NAMES = ':-_.';

/** What separates names in a column that has neither | nor ;. */
export interface Fallback {
  readonly separator?: string;
  readonly note?: string;
}

/** A list's entries come back in other places of other cells. The parts of a code or a date keep their places. */
function splitsLists(mark: string, cells: readonly string[]): boolean {
  const lists = cells.map((cell) => cell.split(mark).map((part) => part.trim()));
  const split = lists.filter((parts) => parts.filter(Boolean).length > 1);
  if (split.length === 0) return false;
  const isUsual = USUAL_IN_NAMES.includes(mark);
  if (!isUsual && 2 * split.length >= cells.length) return true;
  if (isUsual && lists.every((parts) => parts.length === lists[0]!.length)) return false;
  const firsts = new Set(lists.map(([first]) => first));
  return split.some((parts) => parts.slice(1).some((part) => firsts.has(part)));
}

/** `isLong` says that the table seems to have a row for each item, so that a mark here and there is part of a name. */
export function fallbackFor(cells: readonly string[], isLong: boolean, idsRepeat = false): Fallback {
  if (cells.some((cell) => /[|;]/.test(cell))) return {};
  const asOneName = (mark: string, words: string): Fallback => ({
    note: `each cell is read as one name; --list-separator ${mark} splits it at ${words}`,
  });
  const withCommas = cells.filter((cell) => cell.includes(',')).length;
  if (withCommas > 0 && isLong && 2 * withCommas <= cells.length) return asOneName(',', 'commas');
  if (withCommas > 0)
    return { separator: ',', note: 'lists are split at commas; --list-separator names another mark, or none' };
  const hasSpaces = cells.some((cell) => /\s/.test(cell));
  if (hasSpaces && cells.every((cell) => /^[\d\s]*$/.test(cell))) return { separator: ' ' };
  if (isLong || cells.every(looksNumeric)) return {};
  const mark = !idsRepeat && OTHER_MARKS.find((each) => splitsLists(each, cells));
  if (mark) return asOneName(/\s/.test(mark) ? `$'${describeValue(mark).slice(1, -1)}'` : `'${mark}'`, 'that mark');
  return hasSpaces ? asOneName('space', 'spaces') : {};
}
