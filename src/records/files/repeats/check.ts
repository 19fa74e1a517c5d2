import { UsageError } from '../../../core/errors.js';
import type { Screen } from '../../../core/state/types.js';
import { readRecords, type ReadHandlers, type ReadResult } from '../index.js';
import type { ReadOptions } from '../reading.js';
import { MAX_KEPT_BYTES, type Source } from '../source.js';
import { IdLog } from './id-log.js';

/** A long table shows itself early, so ids are also looked at whenever their count has grown so, up to a point. */
const EARLY_CHECKS = { growth: 8, until: 300_000 };
/** A pipe may be endless, and each record takes 12 bytes of a temporary file. */
const MAX_CHECKED_IN_A_PIPE = 50_000_000;

const LAST_CHANCE = 0.75 * MAX_KEPT_BYTES;
const TURNS_ALL_DOWN: Screen = { mayStore: () => false, turnsDownItems: () => true };

/** A streamed pass that calls `onRepeats` if unlike records may share an id. It counts the records that are copies. */
export async function readChecked(
  source: Source,
  options: ReadOptions,
  handlers: ReadHandlers,
  onRepeats: () => void,
): Promise<ReadResult & { copies: number }> {
  const ids = new IdLog(source.size === undefined ? MAX_CHECKED_IN_A_PIPE : Infinity);
  let [checkAt, before] = [1, 0];
  const pace = (bytes: number): void | Promise<void> => {
    // A pipe's last chance to be read again is worth a look too.
    const isLastChance = source.size === undefined && before <= LAST_CHANCE && bytes > LAST_CHANCE;
    before = bytes;
    if (isLastChance || (ids.count >= checkAt && ids.count <= EARLY_CHECKS.until)) {
      checkAt = ids.count * EARLY_CHECKS.growth + 1;
      if (ids.findRepeats().mayDisagree) onRepeats();
    }
    return handlers.pace?.(bytes);
  };
  try {
    const read = await readRecords(source, options, { ...handlers, ids, pace });
    const { copies, mayDisagree } = ids.findRepeats();
    if (mayDisagree) onRepeats();
    if (ids.count > ids.limit)
      handlers.note?.(`only the first ${ids.limit.toLocaleString('en-US')} records were checked for repeated ids`);
    return { ...read, copies };
  } finally {
    ids.close();
  }
}

export interface Ahead {
  hasRepeats: boolean;
  /** True if each record that was seen is one pair of an id and an item. */
  hasOnlyPairs: boolean;
  /** Undefined unless the whole file was seen. */
  copies?: number;
}

class Enough extends Error {}

/** Reads a file for its ids alone. A pipe is read while it may be a long table, and only so far that it can be rewound. */
export async function lookForRepeats(source: Source, options: ReadOptions): Promise<Ahead> {
  const ahead: Ahead = { hasRepeats: false, hasOnlyPairs: true };
  const isPipe = source.size === undefined;
  async function* start(): AsyncIterable<Buffer> {
    let bytes = 0;
    for await (const chunk of source.open()) {
      if ((bytes += chunk.length) > 0.85 * MAX_KEPT_BYTES) throw new Enough();
      yield chunk;
    }
  }
  const handlers: ReadHandlers = {
    element({ element: { payload } }, _, place) {
      ahead.hasOnlyPairs &&= place!.layout.holdsPairs === true && Object.keys(payload as object).length <= 1;
    },
    screenOf: isPipe ? undefined : () => TURNS_ALL_DOWN,
    invalid: () => undefined,
    pace() {
      if (isPipe && !ahead.hasOnlyPairs) throw new Enough();
    },
  };
  const onRepeats = (): never => {
    ahead.hasRepeats = true;
    throw new Enough();
  };
  const seen = isPipe ? { name: source.name, size: undefined, open: start } : source;
  try {
    ahead.copies = (await readChecked(seen, options, handlers, onRepeats)).copies;
  } catch (error) {
    // A fault is met again in its turn, after the records before it.
    if (!(error instanceof Enough || error instanceof UsageError)) throw error;
  }
  return ahead;
}
