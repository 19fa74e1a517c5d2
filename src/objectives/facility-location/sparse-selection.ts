import type { Element } from '../../core/element.js';
import type { Selection } from '../../core/objective.js';
import type { Vector } from '../vectors/read-vector.js';
import type { PointFloor, SparseRow } from './floor.js';
import { RunningGains } from './running-gains.js';

/** Gains are kept up once each element's has been asked for this often, which takes about as long as starting to. */
const SWEEPS_BEFORE_RUNNING = 16;

/** With gains kept up, a move takes as long as this many of them. */
const QUERIES_PER_UPDATE = 64;

/** By how much a row's similarities exceed their points' levels, in all. */
function excessOver(levels: Float64Array, { points, similarities }: SparseRow): number {
  let twice = 0;
  for (let at = 0; at < points.length; at++) {
    // Arithmetic, since a branch here could not be predicted.
    const rise = similarities[at]! - levels[points[at]!]!;
    twice += rise + Math.abs(rise);
  }
  return twice / 2;
}

/** A selection that counts only what is above a floor, so that an element touches few points. */
export class SparseSelection implements Selection {
  readonly queryCost: number;
  readonly updateCost: number;
  private readonly rows: readonly SparseRow[];
  private readonly levels: Float64Array;
  /** By point: its two highest similarities, or else its level. */
  private readonly best: Float64Array;
  private readonly second: Float64Array;
  /** By point: the members' similarities that are above its level. */
  private readonly offers: number[][];
  private running: RunningGains | undefined;
  private untilRunning: number;

  constructor(floor: PointFloor, pool: readonly Element<Vector>[]) {
    this.rows = pool.map(({ payload }) => floor.rowOf(payload));
    this.untilRunning = SWEEPS_BEFORE_RUNNING * pool.length;
    this.levels = floor.levels;
    this.best = floor.levels.slice();
    this.second = floor.levels.slice();
    this.offers = Array.from(floor.levels, () => []);
    const entries = this.rows.reduce((sum, row) => sum + row.points.length, 0);
    this.queryCost = 20 + entries / Math.max(1, pool.length);
    this.updateCost = QUERIES_PER_UPDATE * this.queryCost;
  }

  gain(index: number): number {
    if (this.untilRunning-- === 0) this.startRunning();
    return this.running ? Math.max(0, this.running.gains[index]!) : excessOver(this.best, this.rows[index]!);
  }

  /** A member that is not the best for a point is at most its second. */
  loss(index: number): number {
    return excessOver(this.second, this.rows[index]!);
  }

  add(index: number): void {
    const { points, similarities } = this.rows[index]!;
    for (let at = 0; at < points.length; at++) {
      const point = points[at]!;
      const similarity = similarities[at]!;
      this.offers[point]!.push(similarity);
      if (similarity > this.best[point]!) this.running?.move(point, this.best[point]!, similarity);
      this.rank(point, similarity);
    }
  }

  remove(index: number): void {
    const { best, second, levels } = this;
    const { points, similarities } = this.rows[index]!;
    for (let at = 0; at < points.length; at++) {
      const point = points[at]!;
      const offers = this.offers[point]!;
      let position = 0;
      while (offers[position] !== similarities[at]) position++;
      offers[position] = offers[offers.length - 1]!;
      offers.pop();
      if (similarities[at]! < second[point]!) continue;
      best[point] = second[point] = levels[point]!;
      for (let i = 0; i < offers.length; i++) this.rank(point, offers[i]!);
      if (similarities[at]! > best[point]) this.running?.move(point, similarities[at]!, best[point]);
    }
  }

  private startRunning(): void {
    const { rows, best } = this;
    this.running = new RunningGains(
      rows,
      this.levels,
      Float64Array.from(rows, (row) => excessOver(best, row)),
    );
  }

  private rank(point: number, similarity: number): void {
    const { best, second } = this;
    if (similarity <= second[point]!) return;
    second[point] = Math.min(similarity, best[point]!);
    if (similarity > best[point]!) best[point] = similarity;
  }
}
