import type { GuessSets } from '../../../core/accelerators.js';
import { assemble } from '../../wasm/assemble.js';
import type { ItemMasks } from '../item-masks.js';
import { hasNoBytes, writeName } from '../name-index.js';
import { ADDRESS, BLOCK, type ItemMemory, itemMemory, LIMITS } from './memory.js';
import { PADDING, type Routines, routinesText, SLOTS, UNKNOWN_ENTRY } from './routines.js';

const SETS_PER_LANE = 8;

const inBlocks = (bytes: number): number => Math.ceil(bytes / BLOCK) * BLOCK;

/** Each guess's sets in runs that fit a byte, the laxest first. */
function lanesOf(guesses: readonly GuessSets[]): GuessSets[] {
  const lanes = guesses.flatMap(({ first, count, leastDensity }) =>
    Array.from({ length: Math.ceil(count / SETS_PER_LANE) }, (_, lane) => ({
      first: first + lane * SETS_PER_LANE,
      count: Math.min(SETS_PER_LANE, count - lane * SETS_PER_LANE),
      // A target of 0 over a κ of 0 asks for any gain.
      leastDensity: leastDensity || 0,
    })),
  );
  return lanes.sort((a, b) => a.leastDensity - b.leastDensity || 0);
}

/**
 * A hash table from an item's name to its lanes, which have a bit for each set that lacks it. An item that it leaves
 * out or cannot find is lacking everywhere, which only overstates a gain.
 */
export class LackTable {
  /** Counts the times that it was filled. */
  filling = 0;
  private laneBytes = 0;
  private bucketShift = 0;

  static create(): LackTable | undefined {
    const memory = itemMemory();
    const routines = memory && assemble<Routines>(routinesText())?.(memory.memory);
    return routines && new LackTable(memory, routines);
  }

  private constructor(
    readonly memory: ItemMemory,
    private readonly routines: Routines,
  ) {
    memory.bytes.fill(PADDING, ADDRESS.padding + BLOCK, ADDRESS.padding + 2 * BLOCK);
  }

  /** For at least one item, whose spans are at this address. */
  anyWants(weight: number, spans: number, itemCount: number): boolean {
    return this.routines.anyWants(weight, spans, itemCount, this.laneBytes, this.bucketShift) === 1;
  }

  /** False if they do not fit, and then it stays as it was. */
  fill(masks: ItemMasks, guesses: readonly GuessSets[]): boolean {
    const { names } = masks;
    const lanes = lanesOf(guesses);
    const laneBytes = inBlocks(lanes.length);
    const leastBytes = names.reduce((sum, name) => sum + laneBytes + inBlocks(name.length + 1), 0);
    // At most half full, where about one item in a hundred finds no slot. The commonest tend to come first.
    const bucketShift = Math.clz32(Math.ceil((2 * names.length) / SLOTS));
    const slotCount = SLOTS * 2 ** (32 - bucketShift);
    if (lanes.length > LIMITS.lanes || leastBytes > LIMITS.entryBytes || slotCount > LIMITS.slots) return false;

    this.filling++;
    this.laneBytes = laneBytes;
    this.bucketShift = bucketShift;
    const { bytes } = this.memory;
    new Float64Array(bytes.buffer, ADDRESS.leastDensities).set(lanes.map(({ leastDensity }) => leastDensity));
    const tags = new Uint16Array(bytes.buffer, ADDRESS.tags, slotCount);
    const addresses = new Int32Array(bytes.buffer, ADDRESS.addresses, slotCount + 1).fill(UNKNOWN_ENTRY);
    // Names that are not ASCII take more than was foreseen.
    const end = ADDRESS.entries + LIMITS.entryBytes;
    for (let item = 0, entry = UNKNOWN_ENTRY; item < names.length && entry < end; item++) {
      const name = names[item]!;
      const length = this.writeEntry(entry, name, masks, item, lanes);
      const hash = this.routines.hash(entry, length);
      const first = SLOTS * (hash >>> bucketShift);
      let slot = first;
      while (slot < first + SLOTS && addresses[slot] !== UNKNOWN_ENTRY) slot++;
      if (slot < first + SLOTS && (length === name.length || !hasNoBytes(name))) {
        tags[slot] = hash;
        addresses[slot] = entry;
      }
      entry += inBlocks(length + 1) + laneBytes;
    }
    return true;
  }

  /** Returns the name's length in bytes. */
  private writeEntry(entry: number, name: string, masks: ItemMasks, item: number, lanes: readonly GuessSets[]): number {
    const { bytes } = this.memory;
    for (let lane = 0; lane < this.laneBytes; lane++) {
      const lacking = lane < lanes.length ? masks.lacking(item, lanes[lane]!.first, lanes[lane]!.count) : 0;
      bytes[entry - inBlocks(lane + 1) + (lane % BLOCK)] = lacking;
    }
    const length = writeName(name, bytes, entry);
    for (let at = length, end = inBlocks(length + 1); at < end; at++) bytes[entry + at] = PADDING;
    return length;
  }
}
