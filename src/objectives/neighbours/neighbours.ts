import { allPairs, threadsFor } from './all-pairs.js';
import { LeadChooser, type Leads } from './leads.js';
import { Sieve } from './sieve.js';

type Point = readonly number[];

/** Fewer numbers than this are compared sooner than a sieve is made. */
const LEAST_NUMBERS = 8192;
/** The most pairs that are kept, in 256 MiB. With more, each point's neighbours are found when it is asked about. */
const MOST_PAIRS = 2 ** 25;
/** All pairs take as long as asking about this share of the points singly. */
const BREAK_EVEN = 1 / 8;
/** A point that follows the one before it shows that the rest are coming, and counts as this many. */
const IN_ORDER = 32;

/** What near means. It comes down to a straight line between positions. */
export interface Metric {
  /** Writes a position no longer than `LENGTH`. False for a point that is near to none, whatever its position. */
  place(point: Point, position: Float64Array): boolean;
  /** Positions within `reach` are near, and those beyond `reach` + `doubt` are not. Together they are at most about twice that length. */
  readonly reach: number;
  readonly doubt: number;
  /** The plain rule, which decides wherever rounding could matter. */
  isNear(asked: Point, point: Point): boolean;
}

/** Finds the points that are near another, exactly, in many dimensions. */
export class Neighbours {
  private readonly position: Float64Array;
  private readonly quick: { sieve: Sieve; leads: Leads } | undefined;
  /** By row: 1 if it is near to none. */
  private readonly isApart: Uint8Array;
  /** Rows by a checksum, to know a point that is one of these. */
  private readonly rows = new Map<number, number>();
  private readonly factors: Float64Array;
  private lastRow = -1;
  private untilAllPairs: number;
  /** Row r's neighbours are `rows[starts[r] … starts[r + 1])`. */
  private graph: { starts: Int32Array; rows: Int32Array } | undefined;

  constructor(
    private readonly points: readonly Point[],
    private readonly names: readonly string[],
    private readonly metric: Metric,
    chooser = new LeadChooser(),
  ) {
    const [count, dimensions] = [points.length, points[0]!.length];
    this.position = new Float64Array(dimensions);
    this.factors = this.position.map((_, axis) => Math.sin(axis + 1));
    this.isApart = new Uint8Array(count);
    this.untilAllPairs = BREAK_EVEN * count;
    if (count * dimensions < LEAST_NUMBERS) return;
    const { position } = this;
    const { reach, doubt } = metric;
    const leads = chooser.leadsFor(count, dimensions, reach, (row) => (metric.place(points[row]!, position), position));
    const threads = threadsFor(count, leads.width);
    const sieve = Sieve.create({ count, dimensions, leadWidth: leads.width, threads, reach, doubt });
    if (!sieve) return;
    this.quick = { sieve, leads };
    points.forEach((point, row) => {
      this.isApart[row] = Number(!metric.place(point, position));
      sieve.set(row, position, leads.of(position));
      this.rows.set(this.checksumOf(point), row);
    });
  }

  /** The names of those that are near, in their order. */
  find(point: Point): string[] {
    const { points, names, metric, quick } = this;
    if (!quick) return names.filter((_, row) => metric.isNear(point, points[row]!));
    const { sieve, leads } = quick;
    const own = this.rowOf(point);
    if (own !== undefined && this.untilAllPairs > 0) {
      this.untilAllPairs -= own === this.lastRow + 1 ? IN_ORDER : 1;
      this.lastRow = own;
      if (this.untilAllPairs <= 0) this.link(sieve);
    }
    const found: string[] = [];
    if (own !== undefined && this.graph) {
      const { starts, rows } = this.graph;
      for (let at = starts[own]!; at < starts[own + 1]!; at++) found.push(names[rows[at]!]!);
    } else if (metric.place(point, this.position)) {
      sieve.set(sieve.guest, this.position, leads.of(this.position));
      const pairs = sieve.pairs(sieve.guest, sieve.guest + 1);
      for (let at = 1; at < pairs.length; at += 2) {
        const row = pairs[at]! < 0 ? ~pairs[at]! : pairs[at]!;
        if (!this.isApart[row] && (pairs[at]! >= 0 || metric.isNear(point, points[row]!))) found.push(names[row]!);
      }
    }
    return found;
  }

  /** Works out every pair once, for both its ends. */
  private link(sieve: Sieve): void {
    const { points, metric, isApart } = this;
    const blocks = allPairs(sieve, MOST_PAIRS);
    if (!blocks) return;
    const starts = new Int32Array(points.length + 2);
    // From here on, an end is written ~row if it does not reach the other.
    for (const pairs of blocks) {
      for (let at = 0; at < pairs.length; at += 2) {
        const isSure = pairs[at + 1]! >= 0;
        const [a, b] = [pairs[at]!, isSure ? pairs[at + 1]! : ~pairs[at + 1]!];
        const may = !isApart[a] && !isApart[b];
        if (may && (isSure || metric.isNear(points[a]!, points[b]!))) starts[a + 2]!++;
        else pairs[at] = ~a;
        const isMutual = may && a !== b && (isSure || metric.isNear(points[b]!, points[a]!));
        if (isMutual) starts[b + 2]!++;
        pairs[at + 1] = isMutual ? b : ~b;
      }
    }
    for (let row = 1; row < starts.length; row++) starts[row]! += starts[row - 1]!;
    const rows = new Int32Array(starts.at(-1)!);
    for (const pairs of blocks) {
      for (let at = 0; at < pairs.length; at++) {
        const other = pairs[at ^ 1]!;
        if (pairs[at]! >= 0) rows[starts[pairs[at]! + 1]!++] = other < 0 ? ~other : other;
      }
    }
    this.graph = { starts, rows };
  }

  private checksumOf(point: Point): number {
    const { factors } = this;
    let sum = 0;
    for (let i = 0; i < point.length; i++) sum += point[i]! * factors[i]!;
    return sum;
  }

  private rowOf(point: Point): number | undefined {
    const row = this.rows.get(this.checksumOf(point));
    if (row === undefined) return undefined;
    const known = this.points[row]!;
    for (let i = 0; i < point.length; i++) if (known[i] !== point[i]) return undefined;
    return row;
  }
}
