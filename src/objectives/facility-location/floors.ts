import { PANEL } from '../vectors/rough-routines.js';
import type { Routines } from '../vectors/simd.js';

/** Room for this many rows of floors, within this many bytes. Any more take turns. */
const ROOM = { rows: 4096, bytes: 2 ** 26 };
/** One call compares at most this many. It is a multiple of four. */
const BATCH = 256;

/** The entries in a row for so many points. */
export const strideFor = (count: number): number => Math.ceil(count / PANEL) * PANEL;

const seatsFor = (stride: number): number => Math.min(ROOM.rows, Math.floor(ROOM.bytes / (2 * stride)));

/**
 * Copies of sets' floors in a WebAssembly memory, to be compared with one row of ceilings. The sets own their floors,
 * so any number of engines can share the memory, and none has to give anything back.
 */
export class FloorSeats {
  readonly ceilings: Int16Array;
  /** What one step of them stands for. */
  step = 0;
  private readonly rows: Int16Array;
  private readonly firstRow: number;
  /** What has been asked for: where the answers go, the rows' addresses, and room for their sums. */
  private count = 0;
  private readonly targets = new Int32Array(BATCH);
  private readonly list: Uint32Array;
  private readonly sums: Uint32Array;
  private readonly seated: (Int16Array | undefined)[];

  static bytesFor(stride: number): number {
    return 2 * stride * (2 + seatsFor(stride)) + 8 * BATCH;
  }

  /** It takes `bytesFor` bytes of the memory from `start` on. A row has `stride` entries. */
  constructor(
    private readonly routines: Routines,
    private readonly start: number,
    private readonly stride: number,
  ) {
    const { buffer } = routines.memory;
    this.seated = new Array<undefined>(seatsFor(stride)).fill(undefined);
    this.list = new Uint32Array(buffer, start, BATCH);
    this.sums = new Uint32Array(buffer, start + 4 * BATCH, BATCH);
    this.ceilings = new Int16Array(buffer, start + 8 * BATCH, stride);
    this.firstRow = start + 8 * BATCH + 2 * stride;
    this.rows = new Int16Array(buffer, this.firstRow, this.seated.length * stride);
  }

  /**
   * Asks for `gains[target]` to be `step` × Σ max(0, ceiling − floor), at the latest when `flush` returns. The floors must
   * never change, since they stay in their seat until other floors want it.
   */
  ask(wantedSeat: number, floors: Int16Array, gains: Float64Array, target: number): void {
    const { seated, stride } = this;
    const seat = wantedSeat < seated.length ? wantedSeat : wantedSeat % seated.length;
    if (this.count === BATCH || seated[seat] !== floors) {
      // What was asked before may need the seat as it is.
      this.flush(gains);
      this.rows.set((seated[seat] = floors), seat * stride);
    }
    this.targets[this.count] = target;
    this.list[this.count++] = this.firstRow + 2 * seat * stride;
  }

  flush(gains: Float64Array): void {
    const { sums, targets, count, step } = this;
    if (count > 0) this.sumListed(count);
    for (let i = 0; i < count; i++) gains[targets[i]!] = step * sums[i]!;
    this.count = 0;
  }

  /** The same for the empty set, whose floors are the row of zeros after the seats. */
  total(): number {
    this.list[0] = this.firstRow + 2 * this.seated.length * this.stride;
    this.sumListed(1);
    return this.step * this.sums[0]!;
  }

  private sumListed(count: number): void {
    const { list, start } = this;
    for (let spare = count; spare % 4 > 0; spare++) list[spare] = list[0]!;
    this.routines.roughExcess(start, Math.ceil(count / 4), start + 8 * BATCH, this.stride / PANEL, start + 4 * BATCH);
  }
}
