import { describeValue, UsageError } from '../../../core/errors.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { foldName } from '../../fields/field-path.js';
import { RESHAPE } from '../foreign.js';
import type { Reading } from '../reading.js';
import type { Survey } from './survey.js';
import { spanOf } from './usual-names.js';

/** Headers such as item1 and item2, which promise names. */
export const SLOT = /^(i|items?|products?|tags?|skus?|codes?|labels?)\d+$/;
export const AS_NAMES = "--cells names reads them as items' names";
const MAX_SYMBOLS = 4;
const GENOTYPE_AND_MORE = /^[\d.][/|][\d.]:/;

/**
 * A name in each cell is the guess of last resort. It fits where the columns are places in a list: filled from the
 * left, and with names that turn up in more than one of them.
 */
export function checkNames({ name, options, note }: Reading, names: readonly string[], { rows, kinds }: Survey): void {
  if (names.every((each) => SLOT.test(foldName(each)))) return;
  const place = spanOf(names);
  const isName = (cell: string): boolean => kinds.get(cell) !== 'missing' && cell !== '-';
  const filled = rows.flat().filter(isName);
  const genotype = filled.find((cell) => GENOTYPE_AND_MORE.test(cell));
  if (genotype)
    throw new UsageError(
      `${name}: ${place} hold cells such as ${describeValue(genotype)}, with more than a genotype in them; ${AS_NAMES}, or ${RESHAPE}`,
    );

  const distinct = new Set(filled).size;
  if (distinct <= MAX_SYMBOLS && filled.length > distinct && filled.every((cell) => !/[\p{L}\p{N}]/u.test(cell))) {
    const advice = '--cells marks reads each as yes, but for those in --missing';
    throw new UsageError(`${name}: ${place} hold marks such as ${describeValue(filled[0])}. ${advice}; ${AS_NAMES}`);
  }
  const byColumn = names.map((_, at) => new Set(rows.map((cells) => cells[at]!).filter(isName)).size);
  if (distinct < byColumn.reduce((sum, count) => sum + count)) return;
  const hasGaps = rows.some((cells) => cells.some((cell, at) => at > 0 && isName(cell) && !isName(cells[at - 1]!)));
  const isUnshared = distinct === filled.length;
  const asMarks = '--cells marks reads each filled cell as yes for its column';
  if (options.transpose ? hasGaps || isUnshared : hasGaps && isUnshared && rows.length > 2)
    throw new UsageError(
      `${name}: no two of ${place} share a name, so their cells may be marks. ${asMarks}; ${AS_NAMES}`,
    );
  if (new Set(names.map((each) => foldName(each).replace(/\d+/, ''))).size === 1 && !isUnshared) return;
  const together =
    payloadKindOf(options.objective) === 'items' && names.length <= 4
      ? `--items ${names.join('+')} makes them one item, and `
      : '';
  note(`each cell of ${place} is read as an item of its own; ${together}${asMarks}`);
}
