import type { Selection } from '../../core/objective.js';
import type { Vector } from '../vectors/read-vector.js';
import { type KernelSettings, KernelTable } from './kernel.js';

/** Takes from `target` each row times its own entry in `column`. Four rows a sweep save most of the writes. */
function subtractRows(target: Float64Array, rows: readonly Float64Array[], column: number): void {
  let j = 0;
  for (; j + 4 <= rows.length; j += 4) {
    const [a, b, c, d] = [rows[j]!, rows[j + 1]!, rows[j + 2]!, rows[j + 3]!];
    const [p, q, r, s] = [a[column]!, b[column]!, c[column]!, d[column]!];
    for (let i = 0; i < target.length; i++) target[i]! -= p * a[i]! + q * b[i]! + (r * c[i]! + s * d[i]!);
  }
  for (const row of rows.slice(j)) {
    const factor = row[column]!;
    for (let i = 0; i < target.length; i++) target[i]! -= factor * row[i]!;
  }
}

/**
 * With A = I + K/σ² over the members, it keeps a square W with WᵀW = A⁻¹. `rows` has a column for each element of
 * the pool: a member's column of W, or W times an outsider's column of K/σ². The squared length of that column gives
 * the loss or the gain at once. A move takes pool × members steps, and that is also the memory.
 */
export class LogDetSelection implements Selection {
  readonly queryCost = 15;
  private readonly table: KernelTable;
  private readonly members: number[] = [];
  private readonly rows: Float64Array[] = [];
  private readonly squaredLengths: Float64Array;
  /** A row that a removal left over, for the next addition. */
  private spare: Float64Array | undefined;

  constructor(
    private readonly settings: KernelSettings,
    private readonly vectors: readonly Vector[],
  ) {
    this.table = new KernelTable(settings, vectors);
    this.squaredLengths = new Float64Array(vectors.length);
  }

  get updateCost(): number {
    return this.vectors.length * (20 + 1.5 * this.members.length + this.vectors[0]!.length / 2);
  }

  gain(index: number): number {
    return Math.log1p(this.novelty(index)) / 2;
  }

  loss(index: number): number {
    return Math.max(0, -Math.log(this.squaredLengths[index]!) / 2);
  }

  private novelty(index: number): number {
    return Math.max(0, this.settings.precision - this.squaredLengths[index]!);
  }

  add(index: number): void {
    const { rows, squaredLengths } = this;
    const scale = 1 / Math.sqrt(1 + this.novelty(index));
    const added = this.spare ?? new Float64Array(this.vectors.length);
    this.spare = undefined;
    this.table.compare(this.vectors[index]!, added.length, added);
    for (const member of this.members) added[member] = 0;
    subtractRows(added, rows, index);
    for (const row of rows) row[index] = 0;
    added[index] = 1;
    squaredLengths[index] = 0;
    for (let i = 0; i < added.length; i++) squaredLengths[i]! += (added[i]! *= scale) ** 2;
    rows.push(added);
    this.members.push(index);
  }

  remove(index: number): void {
    const { rows, members, squaredLengths } = this;
    members.splice(members.indexOf(index), 1);
    const last = rows.pop()!;
    // Rotations leave WᵀW as it is. They gather the member's column in the last row, as if it had been added last.
    for (const row of rows) {
      if (row[index] === 0) continue;
      const length = Math.hypot(row[index]!, last[index]!);
      rotate(row, last, last[index]! / length, row[index]! / length);
    }
    for (let i = 0; i < last.length; i++) squaredLengths[i]! -= last[i]! ** 2;
    if (members.length === 0) squaredLengths.fill(0);

    this.table.compare(this.vectors[index]!, last.length, last);
    squaredLengths[index] = 0;
    for (const row of rows) {
      let entry = 0;
      for (const member of members) entry += row[member]! * last[member]!;
      row[index] = entry;
      squaredLengths[index] += entry ** 2;
    }
    this.spare = last;
  }
}

function rotate(first: Float64Array, second: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < first.length; i++) {
    const a = first[i]!;
    const b = second[i]!;
    first[i] = cosine * a - sine * b;
    second[i] = sine * a + cosine * b;
  }
}
