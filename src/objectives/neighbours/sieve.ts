import { withRoom } from '../slots.js';
import { PANEL } from '../vectors/rough-routines.js';
import { nearest } from '../vectors/rough-rows.js';
import { assemble, createMemory, type Memory, PAGE_BYTES } from '../wasm/assemble.js';
import { type SieveRoutines, sieveRoutines } from './sieve-routines.js';

/** Panels are taken this many at a time, so that they stay in the cache for a whole block of rows. */
const CHUNK = 64;
const SCRATCH_BYTES = CHUNK * (PANEL / 2) * 12;

/** It is all that another thread needs, with the memory. */
export interface Shape {
  readonly count: number;
  readonly dimensions: number;
  readonly leadWidth: number;
  readonly threads: number;
  /** Rows are near if they are within `reach`, and not if they are beyond `reach` + `doubt`. */
  readonly reach: number;
  readonly doubt: number;
}

/** The memory holds whole rows, their squared lengths, panels of leads, and then each thread's scratch. */
function layoutOf({ count, dimensions, leadWidth, threads }: Shape) {
  const slots = (Math.ceil(count / PANEL) + 1) * PANEL;
  const rowBytes = 32 * Math.ceil(dimensions / 16);
  const panelBytes = 4 * PANEL * (1 + Math.ceil(leadWidth / 2));
  const squares = slots * rowBytes;
  const panels = squares + 4 * slots;
  const scratch = panels + (slots / PANEL) * panelBytes;
  return { slots, rowBytes, panelBytes, squares, panels, scratch, end: scratch + threads * SCRATCH_BYTES };
}

const binders = new Map<boolean, ((memory: Memory) => SieveRoutines) | undefined>();

/**
 * Rows no longer than `LENGTH`, rounded to 16-bit integers, among which it finds the pairs that may be near.
 * Rounding d entries moves a row by at most √d / 2, and so a distance by √d. Integer arithmetic adds nothing to that.
 */
export class Sieve {
  /** The row for a position that is not one of the `count`. */
  readonly guest: number;
  private readonly layout: ReturnType<typeof layoutOf>;
  private readonly shorts: Int16Array;
  private readonly words: Int32Array;
  private found = new Int32Array(1024);

  private constructor(
    readonly shape: Shape,
    readonly memory: Memory,
    private readonly routines: SieveRoutines,
    private readonly thread: number,
  ) {
    this.layout = layoutOf(shape);
    this.guest = this.layout.slots - PANEL;
    [this.shorts, this.words] = [new Int16Array(memory.buffer), new Int32Array(memory.buffer)];
  }

  /** Undefined where there is no SIMD, or no room. Further threads pass the first one's memory. */
  static create(shape: Shape, shared?: Memory, thread = 0): Sieve | undefined {
    const [{ end }, isShared] = [layoutOf(shape), shape.threads > 1];
    const memory = shared ?? (end < 2 ** 31 ? createMemory(Math.ceil(end / PAGE_BYTES), isShared) : undefined);
    if (!memory) return undefined;
    if (!binders.has(isShared)) binders.set(isShared, assemble(sieveRoutines(), isShared));
    const routines = binders.get(isShared)?.(memory);
    return routines && new Sieve(shape, memory, routines, thread);
  }

  set(row: number, position: Float64Array, lead: Float64Array): void {
    const { shorts, words, routines } = this;
    const { rowBytes, squares } = this.layout;
    const [start, panel, place] = [row * rowBytes, this.panelOf(row), row % PANEL];
    for (let i = 0, at = start / 2; i < position.length; i++) shorts[at++] = nearest(position[i]!);
    words[squares / 4 + row] = routines.product(start, start, rowBytes);
    const first = panel / 2 + 2 * (PANEL + place);
    let squared = 0;
    for (let i = 0; i < lead.length; i++) {
      const entry = (shorts[first + (i >> 1) * 2 * PANEL + (i & 1)] = nearest(lead[i]!));
      squared += entry * entry;
    }
    words[panel / 4 + place] = -(squared >> 1);
  }

  /**
   * Pairs of a row from `first` up to `end` and a row that is no earlier, or of the guest and any row. The second is
   * written ~row if rounding leaves the pair in doubt. Each row meets its partners in their order.
   */
  pairs(first: number, end: number): Int32Array<ArrayBuffer> {
    const { words, routines } = this;
    const { count, dimensions, leadWidth, reach, doubt } = this.shape;
    const { rowBytes, panelBytes, squares } = this.layout;
    const scratch = this.layout.scratch + this.thread * SCRATCH_BYTES;
    // One more than the rounding is far more than float64 loses, even in the length of a lead's rest.
    const error = Math.sqrt(dimensions) + 1;
    const [sure, possible] = [reach > error ? (reach - error) ** 2 : -1, (reach + doubt + error) ** 2];
    const limit = Math.ceil((reach + doubt + Math.sqrt(leadWidth) + 1) ** 2 / 2) + 1;
    const isGuest = first === this.guest;
    const sift = isGuest ? routines.siftOne : routines.sift;
    let size = 0;
    for (let from = isGuest ? 0 : first; from < count; from += CHUNK * PANEL) {
      const panels = Math.min(CHUNK, Math.ceil((count - from) / PANEL));
      for (let own = first; own < end; own += PANEL) {
        const rows = Math.min(PANEL, end - own);
        const stop = sift(this.panelOf(from), panels, this.panelOf(own), rows, panelBytes, limit, scratch);
        const found = (this.found = withRoom(this.found, size + ((stop - scratch) / 12) * 4 * PANEL));
        for (let at = scratch / 4; at < stop / 4; at += 3) {
          const [left, right] = [own + 2 * (((rows + 1) >> 1) - words[at + 1]!), from + (panels - words[at]!) * PANEL];
          for (let bits = words[at + 2]!; bits !== 0; bits &= bits - 1) {
            const bit = 31 - Math.clz32(bits & -bits);
            const a = left + Number(bit >= PANEL);
            const b = right + (bit % PANEL);
            if (a >= end || b >= count || (b < a && !isGuest)) continue;
            const product = routines.product(a * rowBytes, b * rowBytes, rowBytes);
            const squared = words[squares / 4 + a]! + words[squares / 4 + b]! - 2 * product;
            if (squared > possible) continue;
            found[size++] = a;
            found[size++] = squared <= sure ? b : ~b;
          }
        }
      }
    }
    return this.found.slice(0, size);
  }

  private panelOf(row: number): number {
    return this.layout.panels + Math.floor(row / PANEL) * this.layout.panelBytes;
  }
}
