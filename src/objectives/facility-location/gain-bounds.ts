import type { Vector } from '../vectors/read-vector.js';
import type { Ceilings } from './ceilings.js';

/** The most sets under one envelope. A wider one rules out too little. */
const LARGEST_RUN = 8;
/** Making an envelope costs about as much as this many false alarms. */
const FALSE_ALARMS = 48;
/** A mean similarity of this share of the range is far above the rounding. */
const CLOSE = 0.01;

/** The lowest floors of a run of sets. A gain over them bounds the gain over each, and still does when they grow. */
interface Envelope {
  readonly floors: Int16Array;
  readonly setCount: number;
  /** One of its sets has grown since it was made. */
  isOutgrown: boolean;
  /** How often it has let through what no set wants, since then. */
  falseAlarms: number;
}

/**
 * Gains that are never too low, for the sets of one family. A guess's sets ask for the same gain, and most elements
 * are far below it, so one comparison with their envelope nearly always answers for them all.
 */
export class GainBounds {
  /** What the floors are scaled to. It follows the stored elements, so that a stray long vector costs no precision. */
  private range = 0;
  /** By set, made when first needed. */
  private floors: (Int16Array | undefined)[] = [];
  /** By the first set of their run. */
  private envelopes: (Envelope | undefined)[] = [];
  /** Where each run begins in the list that was last asked about. */
  private readonly runs: number[] = [];

  /** `levels` in steps. */
  private lowest: Int16Array | undefined;

  /** `bests` has each point's best similarity, for each set that is not empty. An empty one has `levels`, or zeros. */
  constructor(
    private readonly ceilings: Ceilings,
    private readonly bests: readonly (Float64Array | undefined)[],
    private readonly levels?: Float64Array,
  ) {
    // No element may ever be added to sets with levels, nor to those that only tell an element's own value.
    if (levels || ceilings.hasOneRange) this.range = ceilings.usualRange;
  }

  /** Makes this the current vector. False if nothing can be told of it. */
  load(vector: Vector): boolean {
    return this.range > 0 && this.ceilings.load(vector, this.range);
  }

  /** The bound for an empty set. */
  total(): number {
    return this.ceilings.seats.total(this.lowestFloors());
  }

  /** True if the rounding is a small part of this bound for an empty set. Above levels, no guarantee rests on that. */
  isClose(total: number): boolean {
    return this.levels !== undefined || total > CLOSE * this.range * this.ceilings.count;
  }

  /** Every point that the vector raises in the set, and a few more, until the next call. Undefined if it cannot tell. */
  pointsRaisedBy(vector: Vector, set?: number): Int32Array | undefined {
    const isEmpty = set === undefined || !this.bests[set];
    if ((isEmpty && !this.levels) || !this.load(vector)) return undefined;
    const { seats } = this.ceilings;
    return isEmpty ? seats.above(-1, this.lowestFloors()!) : seats.above(this.seatOf(2 * set), this.floorsOf(set));
  }

  /** Writes a bound for each of `sets[from … end)`, and `singleton` for those that are empty. */
  bound(sets: Int32Array, from: number, end: number, gains: Float64Array, singleton: number): void {
    const { seats } = this.ceilings;
    for (let at = from; at < end; at++) {
      const set = sets[at]!;
      if (this.bests[set]) seats.ask(this.seatOf(2 * set), this.floorsOf(set), gains, set);
      else gains[set] = singleton;
    }
    seats.flush(gains);
  }

  /** Like `bound` for `sets[0 … count)`, but a bound below `least` may be looser. */
  boundReaching(sets: Int32Array, count: number, gains: Float64Array, singleton: number, least: Float64Array): void {
    const { runs } = this;
    const { seats } = this.ceilings;
    let runCount = 0;
    for (let from = 0, end; from < count; from = end) {
      const first = sets[from]!;
      const limit = Math.min(count, from + LARGEST_RUN);
      for (end = from + 1; end < limit && sets[end] === first + end - from && least[end] === least[from];) end++;
      runs[runCount++] = from;
      const envelope = least[from]! > 0 ? this.envelopeOf(first, end - from) : undefined;
      if (envelope) seats.ask(this.seatOf(2 * first + 1), envelope.floors, gains, first);
      else gains[first] = Infinity;
    }
    runs[runCount] = count;
    seats.flush(gains);

    for (let run = 0; run < runCount; run++) {
      const from = runs[run]!;
      const end = runs[run + 1]!;
      const first = sets[from]!;
      const shared = gains[first]!;
      if (shared < least[from]!) {
        for (let at = from + 1; at < end; at++) gains[sets[at]!] = shared;
        continue;
      }
      this.bound(sets, from, end, gains, singleton);
      this.reviewEnvelope(first, gains, least[from]!);
    }
  }

  /** `raised` lists the points whose best similarity the vector has become. */
  noteAdded(set: number, vector: Vector, raised: Int32Array): void {
    const { ceilings, floors } = this;
    const range = ceilings.rangeFor(vector);
    if (range <= this.range) {
      if (floors[set]) ceilings.raiseFloors(this.seatOf(2 * set), floors[set], this.bests[set]!, raised, this.range);
      for (const first of this.envelopesOver(set)) this.envelopes[first]!.isOutgrown = true;
      return;
    }
    this.range = range;
    this.lowest = undefined;
    this.floors = [];
    this.envelopes = [];
  }

  /** The set was emptied, or made a copy of another. */
  noteReplaced(set: number): void {
    this.floors[set] = undefined;
    for (const first of this.envelopesOver(set)) this.envelopes[first] = undefined;
  }

  private envelopesOver(set: number): number[] {
    const firsts: number[] = [];
    for (let first = Math.max(0, set - LARGEST_RUN + 1); first <= set; first++) {
      if (first + (this.envelopes[first]?.setCount ?? 0) > set) firsts.push(first);
    }
    return firsts;
  }

  /** Sets with levels are used in turn with others, so they take the seats from the far end. */
  private seatOf(number: number): number {
    return this.levels ? -2 - number : number;
  }

  private lowestFloors(): Int16Array | undefined {
    return this.levels && (this.lowest ??= this.ceilings.floorsOf(this.levels));
  }

  private floorsOf(set: number): Int16Array {
    return (this.floors[set] ??= this.ceilings.floorsOf(this.bests[set]!));
  }

  /** Undefined while one of the sets is empty. */
  private envelopeOf(first: number, count: number): Envelope | undefined {
    const known = this.envelopes[first];
    if (known?.setCount === count) return known;
    for (let set = first; set < first + count; set++) if (!this.bests[set]) return undefined;
    const members = Array.from({ length: count }, (_, index) => this.floorsOf(first + index));
    return (this.envelopes[first] = { floors: lowestOf(members), setCount: count, isOutgrown: false, falseAlarms: 0 });
  }

  private reviewEnvelope(first: number, gains: Float64Array, least: number): void {
    const envelope = this.envelopes[first];
    if (!envelope?.isOutgrown) return;
    for (let set = first; set < first + envelope.setCount; set++) if (gains[set]! >= least) return;
    if (++envelope.falseAlarms === FALSE_ALARMS) this.envelopes[first] = undefined;
  }
}

function lowestOf([first, ...others]: readonly Int16Array[]): Int16Array {
  const lowest = first!.slice();
  for (const floors of others) {
    for (let point = 0; point < lowest.length; point++) {
      // Arithmetic, since a branch here could not be predicted.
      const fall = floors[point]! - lowest[point]!;
      lowest[point]! += fall & (fall >> 31);
    }
  }
  return lowest;
}
