import type { SparseRow } from './floor.js';

/** Similarities are sorted into this many bands, which is far quicker than to sort them exactly. */
const BANDS = 16;

/**
 * Every element's gain, kept up as points' best similarities move. A search asks for a hundred gains for each move that
 * it makes, and a move matters only to the few elements that are about as near to a point as the best member is.
 */
export class RunningGains {
  /** The rows' entries by point, and within a point by band, from the highest. `starts` has where each band begins. */
  private readonly elements: Int32Array;
  private readonly similarities: Float64Array;
  private readonly starts: Int32Array;
  /** By point: its highest similarity. */
  private readonly tops: Float64Array;

  /** `gains` are those of the present members, and are changed in place. */
  constructor(
    rows: readonly SparseRow[],
    private readonly levels: Float64Array,
    readonly gains: Float64Array,
  ) {
    const tops = (this.tops = levels.slice());
    for (const { points, similarities } of rows) {
      for (let at = 0; at < points.length; at++) tops[points[at]!] = Math.max(tops[points[at]!]!, similarities[at]!);
    }
    const starts = (this.starts = new Int32Array(BANDS * levels.length + 1));
    for (const { points, similarities } of rows) {
      for (let at = 0; at < points.length; at++) starts[this.bandOf(points[at]!, similarities[at]!)]!++;
    }
    for (let band = 1; band < starts.length; band++) starts[band]! += starts[band - 1]!;
    this.elements = new Int32Array(starts.at(-1)!);
    this.similarities = new Float64Array(starts.at(-1)!);
    rows.forEach(({ points, similarities }, element) => {
      for (let at = 0; at < points.length; at++) {
        const place = --starts[this.bandOf(points[at]!, similarities[at]!)]!;
        this.elements[place] = element;
        this.similarities[place] = similarities[at]!;
      }
    });
  }

  /** A point's best similarity has moved. */
  move(point: number, from: number, to: number): void {
    const { gains, elements, similarities, starts } = this;
    const end = starts[this.bandOf(point, Math.min(from, to)) + 1]!;
    for (let at = starts[BANDS * point]!; at < end; at++) {
      // Arithmetic, since a branch here could not be predicted.
      const before = similarities[at]! - from;
      const after = similarities[at]! - to;
      gains[elements[at]!]! += (after + Math.abs(after) - (before + Math.abs(before))) / 2;
    }
  }

  private bandOf(point: number, similarity: number): number {
    const top = this.tops[point]!;
    return BANDS * point + ((((top - similarity) / (top - this.levels[point]!)) * (BANDS - 1)) | 0);
  }
}
