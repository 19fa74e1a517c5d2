import type { GuessSets } from '../../../core/accelerators.js';
import { assemble } from '../../wasm/assemble.js';
import type { ItemMasks } from '../item-masks.js';
import { hasNoBytes, writeName } from '../name-index.js';
import { ADDRESS, BLOCK, type ItemMemory, itemMemory, LIMITS } from './memory.js';
import { FOUND, PADDING, type Routines, routinesText } from './routines.js';
import { findSlots } from './slots.js';

const SETS_PER_LANE = 8;
const SLOTS_PER_NAME = 1.25;
const NAMES_PER_BUCKET = 2;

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
 * A perfect hash table from an item's name to its lanes, which have a bit for each set that lacks it. An item that it
 * leaves out is lacking everywhere, as slot 0 says, which only overstates a gain.
 *
 * It is laid out in columns with a block for each slot, so that an element that is too heavy for most guesses touches
 * little of it. The first column has the names, or the address of a long one, and each further one has sixteen lanes.
 */
export class LackTable {
  /** Counts the times that it was filled. */
  filling = 0;
  private laneBytes = 0;
  private bucketShift = 0;
  private slotCount = 0;
  /** The findings for which an element is wanted. */
  private wanting = 0;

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
    const { laneBytes, bucketShift, slotCount } = this;
    return (this.routines.look(weight, spans, itemCount, laneBytes, bucketShift, slotCount) & this.wanting) !== 0;
  }

  /** False if they do not fit, and then it stays as it was. */
  fill(masks: ItemMasks, guesses: readonly GuessSets[]): boolean {
    const { names } = masks;
    // Sets that take any gain need no lanes, if what they lack is left out and every unknown item is wanted.
    const allLanes = lanesOf(guesses);
    const eager = allLanes.filter(({ leastDensity }) => leastDensity === 0);
    const lanes = allLanes.slice(eager.length);
    if (lanes.length > LIMITS.lanes || names.length > NAMES_PER_BUCKET * LIMITS.buckets) return false;
    const { items, hashes, longBytes } = this.hashNames(masks, eager);

    const laneBytes = inBlocks(lanes.length);
    const slotCount = Math.ceil(SLOTS_PER_NAME * items.length) + 1;
    const columnBytes = BLOCK * (slotCount + 1);
    const columnsEnd = ADDRESS.table + columnBytes * (1 + laneBytes / BLOCK);
    if (columnsEnd + longBytes > ADDRESS.table + LIMITS.tableBytes) return false;

    const bucketShift = Math.clz32(Math.max(1, Math.ceil(items.length / NAMES_PER_BUCKET) - 1));
    const wanting = FOUND.wanted | (eager.length > 0 ? FOUND.unknown : 0);
    this.filling++;
    [this.laneBytes, this.bucketShift, this.slotCount, this.wanting] = [laneBytes, bucketShift, slotCount, wanting];
    const { bytes } = this.memory;
    new Float64Array(bytes.buffer, ADDRESS.leastDensities).set(lanes.map(({ leastDensity }) => leastDensity));
    const seeds = new Uint16Array(bytes.buffer, ADDRESS.seeds, 2 ** (32 - bucketShift));
    const slots = findSlots(hashes, bucketShift, slotCount, seeds);
    bytes.fill(0, ADDRESS.table, columnsEnd);
    this.writeLanes(ADDRESS.table, masks, 0, lanes);
    for (let at = 0, free = columnsEnd; at < items.length; at++) {
      if (slots[at] === 0) continue;
      const slot = ADDRESS.table + BLOCK * slots[at]!;
      this.writeLanes(slot, masks, items[at]!, lanes);
      free += this.writeSlot(slot, names[items[at]!]!, free);
    }
    return true;
  }

  /** Of the items that no eager lane lacks. `longBytes` is the room that their long names take. */
  private hashNames(masks: ItemMasks, eager: readonly GuessSets[]) {
    const [items, hashes]: [number[], number[]] = [[], []];
    let longBytes = 0;
    for (let item = 1; item < masks.names.length; item++) {
      const name = masks.names[item]!;
      if (eager.some(({ first, count }) => masks.lacking(item, first, count) !== 0)) continue;
      const length = writeName(name, this.memory.bytes, ADDRESS.copiedText);
      if (length !== name.length && hasNoBytes(name)) continue;
      if (length >= BLOCK) longBytes += inBlocks(length + 1);
      items.push(item);
      hashes.push(this.routines.hash(ADDRESS.copiedText, length));
    }
    return { items, hashes: Int32Array.from(hashes), longBytes };
  }

  private writeLanes(slot: number, masks: ItemMasks, item: number, lanes: readonly GuessSets[]): void {
    const { bytes } = this.memory;
    for (let lane = 0; lane < lanes.length; lane++) {
      const column = inBlocks(lane + 1) * (this.slotCount + 1);
      bytes[slot + column + (lane % BLOCK)] = masks.lacking(item, lanes[lane]!.first, lanes[lane]!.count);
    }
  }

  /** Returns how many bytes it has taken at `free`, where a long name goes. */
  private writeSlot(slot: number, name: string, free: number): number {
    const { bytes, words } = this.memory;
    const length = writeName(name, bytes, free);
    const end = inBlocks(length + 1);
    for (let at = length; at < end; at++) bytes[free + at] = PADDING;
    if (end > BLOCK) words[(slot + BLOCK) / 4 - 1] = free;
    else for (let word = 0; word < BLOCK / 4; word++) words[slot / 4 + word] = words[free / 4 + word]!;
    return end > BLOCK ? end : 0;
  }
}
