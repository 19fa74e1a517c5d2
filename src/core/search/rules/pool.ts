// A pool under rules, in the numbered form that the search works on.
import type { Element } from '../../element.js';
import type { Objective, Selection } from '../../objective.js';
import type { Problem } from '../../problem.js';
import { bonusOf } from '../../rules/fields.js';
import type { Parts } from '../../rules/parts.js';
import { Matrix } from '../coverage/matrix.js';
import { reaches } from '../goal.js';
import { weightsOf } from '../subset.js';
import { Groups } from './groups.js';

/** A value that must reach a target: that of a part of the demand, or the whole. */
export interface PoolPart {
  /** Endless with a budget. */
  readonly target: number;
  /** The pool's indices of the elements that add to it. The matrix and the selection number them as this list does. */
  readonly indices: Int32Array;
  /** By position in `indices`. Only the whole's matrix has any. */
  readonly bonuses?: Float64Array;
  /** A matrix where the part is weighted coverage. */
  readonly form: Matrix | (() => Selection);
}

export class RuledPool {
  readonly weights: Float64Array;
  readonly groups: Groups;
  /** The shares, and then the whole, unless they imply it. */
  readonly parts: readonly PoolPart[];
  readonly shareCount: number;
  /** Element e adds to the parts `slotParts[slotStarts[e] … slotStarts[e + 1])`, where it stands at `slotPositions`. */
  readonly slotStarts: Int32Array;
  readonly slotParts: Int32Array;
  readonly slotPositions: Int32Array;

  constructor(problem: Problem, pool: readonly Element[]) {
    const rules = problem.parts!;
    this.weights = weightsOf(pool);
    this.groups = new Groups(rules, pool);
    const shares = rules.shares.filter(({ target }) => target > 0);
    const parts = shares.map(({ objective, target }) => shareOf(objective, target, pool));
    this.shareCount = parts.length;
    const [target, implied] = [problem.target ?? Infinity, shares.reduce((sum, share) => sum + share.target, 0)];
    if (!reaches(implied, target)) parts.push({ target, ...wholeOf(problem, pool, this.weights) });
    this.parts = parts;

    const starts = (this.slotStarts = new Int32Array(pool.length + 1));
    for (const { indices } of parts) for (const index of indices) starts[index + 1]!++;
    for (let index = 0; index < pool.length; index++) starts[index + 1]! += starts[index]!;
    this.slotParts = new Int32Array(starts[pool.length]!);
    this.slotPositions = this.slotParts.slice();
    const next = starts.slice();
    for (const [part, { indices }] of parts.entries()) {
      indices.forEach((index, position) => {
        this.slotParts[next[index]!] = part;
        this.slotPositions[next[index]!++] = position;
      });
    }
  }

  get size(): number {
    return this.weights.length;
  }
}

/** False for a bonus alone, which greedy takes as part of f. */
export function isConstrained(parts: Parts | undefined): boolean {
  return parts !== undefined && parts.minimums.length + parts.limits.length + parts.shares.length > 0;
}

function wholeOf(problem: Problem, pool: readonly Element[], weights: Float64Array): Omit<PoolPart, 'target'> {
  const indices = Int32Array.from(pool.keys());
  const incidence = problem.parts!.plain.incidence?.(pool);
  // The problem's own objective has the bonus in it, and may be one that stands in for f.
  if (!incidence) return { indices, form: () => problem.objective.createSelection(pool) };
  const bonuses = problem.bonus && Float64Array.from(pool, (element) => bonusOf(problem, element));
  return { indices, bonuses, form: new Matrix(incidence, weights) };
}

function shareOf(objective: Objective, target: number, pool: readonly Element[]): PoolPart {
  const incidence = objective.incidence?.(pool);
  const all = Int32Array.from(pool.keys());
  if (incidence) {
    const indices = all.filter((index) => incidence.starts[index + 1]! > incidence.starts[index]!);
    const starts = Int32Array.from([...indices, pool.length], (index) => incidence.starts[index]!);
    const weights = Float64Array.from(indices, (index) => pool[index]!.weight);
    return { target, indices, form: new Matrix({ ...incidence, starts }, weights) };
  }
  const empty = objective.createSelection(pool);
  const indices = all.filter((index) => empty.gain(index) > 0);
  const useful = indices.length === pool.length ? pool : Array.from(indices, (index) => pool[index]!);
  return { target, indices, form: () => objective.createSelection(useful) };
}
