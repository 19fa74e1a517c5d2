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
  private readonly found: Int32Array;
  private readonly seated: (Int16Array | undefined)[];

  static bytesFor(stride: number): number {
    return 2 * stride * (4 + seatsFor(stride)) + 8 * BATCH;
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
    this.found = new Int32Array(buffer, this.addressOf(this.seated.length + 1), stride);
  }

  /**
   * Asks for `gains[target]` to be `step` × Σ max(0, ceiling − floor), at the latest when `flush` returns. The floors stay
   * in their seat until other floors want it, so `follow` must be told of any change.
   */
  ask(wantedSeat: number, floors: Int16Array, gains: Float64Array, target: number): void {
    const seat = this.seatFor(wantedSeat);
    // What was asked before may need the seat as it is.
    if (this.count === BATCH || this.seated[seat] !== floors) this.flush(gains);
    this.targets[this.count] = target;
    this.list[this.count++] = this.place(seat, floors);
  }

  /** These floors, which never take another seat, have changed at these points. */
  follow(wantedSeat: number, floors: Int16Array, points: Int32Array): void {
    const { rows } = this;
    const seat = this.seatFor(wantedSeat);
    if (this.seated[seat] !== floors) return;
    const start = seat * this.stride;
    for (let at = 0; at < points.length; at++) rows[start + points[at]!] = floors[points[at]!]!;
  }

  /** The points whose ceiling is above the floor, in order. The next call overwrites them. */
  above(wantedSeat: number, floors: Int16Array): Int32Array {
    const { found, ceilings, stride } = this;
    const row = this.place(this.seatFor(wantedSeat), floors);
    const end = this.routines.roughAbove(ceilings.byteOffset, row, stride / PANEL, found.byteOffset);
    return found.subarray(0, (end - found.byteOffset) / 4);
  }

  flush(gains: Float64Array): void {
    const { sums, targets, count, step } = this;
    if (count > 0) this.sumListed(count);
    for (let i = 0; i < count; i++) gains[targets[i]!] = step * sums[i]!;
    this.count = 0;
  }

  /** The same at once, for an empty set. Its floors are by default the row of zeros after the seats. */
  total(floors?: Int16Array): number {
    this.list[0] = floors ? this.place(this.seatFor(-1), floors) : this.addressOf(this.seated.length);
    this.sumListed(1);
    return this.step * this.sums[0]!;
  }

  /** A negative number counts from the end. */
  private seatFor(wanted: number): number {
    const { length } = this.seated;
    const seat = wanted < 0 ? length + wanted : wanted;
    return seat >= 0 && seat < length ? seat : Math.abs(seat) % length;
  }

  private place(seat: number, floors: Int16Array): number {
    if (this.seated[seat] !== floors) this.rows.set((this.seated[seat] = floors), seat * this.stride);
    return this.addressOf(seat);
  }

  private addressOf(seat: number): number {
    return this.firstRow + 2 * seat * this.stride;
  }

  private sumListed(count: number): void {
    const { list, start } = this;
    for (let spare = count; spare % 4 > 0; spare++) list[spare] = list[0]!;
    this.routines.roughExcess(start, Math.ceil(count / 4), start + 8 * BATCH, this.stride / PANEL, start + 4 * BATCH);
  }
}
