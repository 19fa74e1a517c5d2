import { runToEnd, type Steps } from '../../core/search/steps.js';
import { allPairs, threadsFor } from './all-pairs.js';
import { Distinct } from './distinct.js';
import { Graph } from './graph.js';
import { LeadChooser, type Leads } from './leads.js';
import { Sieve } from './sieve.js';

type Point = readonly number[];

/** Fewer numbers than this are compared sooner than a sieve is made. */
const LEAST_NUMBERS = 8192;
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

/** Finds the points that are near another, exactly, in many dimensions. A row is a point with all its exact copies. */
export class Neighbours {
  private readonly distinct: Distinct;
  private readonly position: Float64Array;
  /** `linking` works out every pair once, for both its ends. */
  private readonly quick: { sieve: Sieve; leads: Leads; linking: Steps } | undefined;
  /** By row: 1 if it is near to none. */
  private readonly isApart: Uint8Array;
  private lastRow = -1;
  private untilAllPairs: number;
  private graph: Graph | undefined;

  constructor(
    all: readonly Point[],
    private readonly names: readonly string[],
    private readonly metric: Metric,
    chooser = new LeadChooser(),
  ) {
    const { points } = (this.distinct = new Distinct(all));
    const [count, dimensions] = [points.length, points[0]!.length];
    const position = (this.position = new Float64Array(dimensions));
    this.isApart = new Uint8Array(count);
    this.untilAllPairs = BREAK_EVEN * count;
    if (count * dimensions < LEAST_NUMBERS) return;
    const { reach, doubt } = metric;
    const leads = chooser.leadsFor(count, dimensions, reach, (row) => (metric.place(points[row]!, position), position));
    const threads = threadsFor(count, leads.width);
    const sieve = Sieve.create({ count, dimensions, leadWidth: leads.width, threads, reach, doubt });
    if (!sieve) return;
    this.quick = { sieve, leads, linking: this.link(sieve) };
    points.forEach((point, row) => {
      this.isApart[row] = Number(!metric.place(point, position));
      sieve.set(row, position, leads.of(position));
    });
  }

  /** The names of those that are near, in their order. */
  find(point: Point): string[] {
    const own = this.quick && this.distinct.rowOf(point);
    if (own !== undefined) {
      this.untilAllPairs -= own === this.lastRow + 1 ? IN_ORDER : 1;
      this.lastRow = own;
      // One block at a time, so that no call is long.
      if (this.untilAllPairs <= 0) this.quick!.linking.next();
    }
    const rows = (own !== undefined && this.graph?.near(own)) || this.search(point);
    return this.distinct.placesOf(rows).map((place) => this.names[place]!);
  }

  /** For one of these points. It is the same for twins, which have the same neighbours. */
  twinKeyOf(point: Point): string {
    if (this.quick) runToEnd(this.quick.linking);
    const own = this.graph && this.distinct.rowOf(point);
    return own === undefined ? this.search(point).join() : this.graph!.hashOf(own);
  }

  private search(point: Point): number[] {
    const { metric, quick, position } = this;
    const { points } = this.distinct;
    if (!quick) return [...points.keys()].filter((row) => metric.isNear(point, points[row]!));
    if (!metric.place(point, position)) return [];
    const { sieve, leads } = quick;
    sieve.set(sieve.guest, position, leads.of(position));
    const pairs = sieve.pairs(sieve.guest, sieve.guest + 1);
    const found: number[] = [];
    for (let at = 1; at < pairs.length; at += 2) {
      const row = pairs[at]! < 0 ? ~pairs[at]! : pairs[at]!;
      if (!this.isApart[row] && (pairs[at]! >= 0 || metric.isNear(point, points[row]!))) found.push(row);
    }
    return found;
  }

  private *link(sieve: Sieve): Steps {
    const { points } = this.distinct;
    const graph = new Graph(this.isApart, (a, b) => this.metric.isNear(points[a]!, points[b]!));
    for (const block of allPairs(sieve)) yield graph.add(block);
    this.graph = graph.end();
  }
}
