import type { GuessSets, ItemBytes, SetsSnapshot } from '../../../core/accelerators.js';
import type { ItemMasks } from '../item-masks.js';
import { itemViews } from '../name-index.js';
import { ADDRESS, BLOCK, LIMITS } from './memory.js';
import { LackTable } from './table.js';

const { copiedSpans: COPIED_SPANS, copiedText: COPIED_TEXT, lentSpans: LENT_SPANS } = ADDRESS;

/** There is one, and the latest snapshot has it. */
let shared: { readonly table: LackTable | undefined } | undefined;

/** Undefined where Node or the processor cannot run it, or the sets are too large. */
export function takeSnapshot(masks: ItemMasks, guesses: readonly GuessSets[]): SetsSnapshot | undefined {
  const { table } = (shared ??= { table: LackTable.create() });
  return table?.fill(masks, guesses) ? new CountedSnapshot(table) : undefined;
}

class CountedSnapshot implements SetsSnapshot {
  private readonly filling: number;

  constructor(private readonly table: LackTable) {
    this.filling = table.filling;
  }

  turnsDown(weight: number, items: ItemBytes): boolean {
    const { table } = this;
    const { count } = items;
    if (table.filling !== this.filling || count === 0 || count > LIMITS.items) return false;
    const isLent = items.bytes === table.memory.bytes && items.spans === table.memory.lentSpans;
    return (isLent || this.copyIn(items)) && !table.anyWants(weight, isLent ? LENT_SPANS : COPIED_SPANS, count);
  }

  /** False unless the items lie within a short stretch from the first to the last. */
  private copyIn({ bytes, spans, count }: ItemBytes): boolean {
    const { words } = this.table.memory;
    const from = spans[0]!;
    const end = spans[2 * count - 1]!;
    if (end - from > LIMITS.textBytes) return false;
    for (let at = 0; at < 2 * count; at += 2) {
      const start = spans[at]!;
      const stop = spans[at + 1]!;
      if (start < from || stop < start || stop > end) return false;
      words[COPIED_SPANS / 4 + at] = COPIED_TEXT + start - from;
      words[COPIED_SPANS / 4 + at + 1] = COPIED_TEXT + stop - from;
    }
    if (end + BLOCK > bytes.length) {
      this.table.memory.bytes.set(bytes.subarray(from, end), COPIED_TEXT);
      return true;
    }
    // For so few bytes, a loop beats making a view of them.
    const view = itemViews.of(bytes);
    for (let at = from, word = COPIED_TEXT / 4; at < end; at += BLOCK, word += 4) {
      words[word] = view.getInt32(at, true);
      words[word + 1] = view.getInt32(at + 4, true);
      words[word + 2] = view.getInt32(at + 8, true);
      words[word + 3] = view.getInt32(at + 12, true);
    }
    return true;
  }
}
