import type { Vector } from '../vectors/read-vector.js';
import { substitute, type TriangularRow } from '../vectors/row-sums.js';
import { type KernelSettings, KernelTable, noveltyOf } from './kernel.js';

/** How many entries of earlier factors are kept for reuse: 128 MiB of them. */
const CACHE_SIZE = 2 ** 24;
/** What a row takes beyond its entries, in entries. */
const ROW_OVERHEAD = 64;

interface Row extends TriangularRow {
  readonly gain: number;
  /** Weak, so that an element's rows go when it does. */
  readonly next: WeakMap<Vector, Row>;
}

/**
 * ½ log det(I + K/σ²) by Cholesky factorization, a row at a time. The unions of neighbouring guesses begin alike and
 * grow at the end, so rows are reused for as long as a list begins as an earlier one did.
 */
export class Determinants {
  private firstRows = new WeakMap<Vector, Row>();
  private cached = 0;

  constructor(private readonly settings: KernelSettings) {}

  halfLog(vectors: readonly Vector[]): number {
    const table = new KernelTable(this.settings, vectors);
    const factor: Row[] = [];
    let value = 0;
    for (const vector of vectors) {
      const following = factor.at(-1)?.next ?? this.firstRows;
      const row = following.get(vector) ?? this.createRow(factor, table, vector);
      following.set(vector, row);
      factor.push(row);
      value += row.gain;
    }
    if (this.cached > CACHE_SIZE) [this.firstRows, this.cached] = [new WeakMap(), 0];
    return value;
  }

  private createRow(factor: readonly Row[], table: KernelTable, vector: Vector): Row {
    const entries = new Float64Array(factor.length);
    table.compare(vector, factor.length, entries);
    substitute(factor, entries);
    const novelty = noveltyOf(this.settings, entries, entries.length);
    this.cached += entries.length + ROW_OVERHEAD;
    return { entries, diagonal: Math.sqrt(1 + novelty), gain: Math.log1p(novelty) / 2, next: new WeakMap() };
  }
}
