import { Goal, type Score } from '../goal.js';
import { ascend } from '../lagrangian/ascend.js';
import type { Steps, WorkMeter } from '../steps.js';
import { pick, type Matrix } from './matrix.js';
import { Relaxation, startingMultipliers } from './relaxation.js';

/** What is left of a coverage problem once some elements are fixed in the answer, and others are ruled out. */
export class Residual {
  /** The next three are set by `relax`. No answer with the fixed elements costs less. */
  bound = -Infinity;
  /** By element: about how much the linear program takes of it. */
  usage: Float64Array = new Float64Array(0);
  /** By element: how much worse the bound gets if it is forced in. Negative for those that the relaxation takes. */
  penalties: Float64Array = new Float64Array(0);

  private constructor(
    readonly matrix: Matrix,
    readonly goal: Goal,
    readonly multipliers: Float64Array,
    /** Each element's index in the whole pool. */
    readonly indices: readonly number[],
    readonly fixed: Score & { readonly members: readonly number[] },
    private readonly meter: WorkMeter,
  ) {}

  static whole(
    matrix: Matrix,
    goal: Goal,
    meter: WorkMeter,
    multipliers = startingMultipliers(matrix, goal),
  ): Residual {
    return new Residual(
      matrix,
      goal,
      multipliers,
      [...matrix.weights.keys()],
      { members: [], value: 0, weight: 0 },
      meter,
    );
  }

  *relax(iterations: number, knownCost: number): Steps {
    const { matrix, goal, meter, multipliers } = this;
    const relaxation = new Relaxation(matrix, goal, meter);
    const settled = goal.costOf(this.fixed);
    const ascent = yield* ascend(relaxation, multipliers, { iterations, known: knownCost - settled, meter });
    this.bound = settled + ascent.bound;
    this.usage = ascent.usage;
    this.penalties = relaxation.penalties(multipliers);
  }

  /** False once the fixed elements meet the target, or the rest can add nothing or too little. */
  get isOpen(): boolean {
    const { matrix, goal } = this;
    return matrix.elementCount > 0 && (!goal.hasTarget || (goal.target > 0 && goal.isMet(matrix.totalValue)));
  }

  /** Fixes `chosen`, and keeps those of `open` that still fit and add something. */
  narrow(chosen: readonly number[], open: Iterable<number>): Residual {
    const { matrix, goal, indices, meter } = this;
    const { starts, items, values, weights } = matrix;
    const isCovered = new Uint8Array(matrix.itemCount);
    let [value, weight] = [0, 0];
    for (const element of chosen) {
      weight += weights[element]!;
      for (let at = starts[element]!; at < starts[element + 1]!; at++) {
        if (!isCovered[items[at]!]) value += values[items[at]!]!;
        isCovered[items[at]!] = 1;
      }
    }
    const rest = new Goal({ target: goal.target - value, budget: goal.budget - weight });
    const kept: number[] = [];
    for (const element of open) {
      let at = starts[element]!;
      while (at < starts[element + 1]! && isCovered[items[at]!]) at++;
      if (at < starts[element + 1]! && weights[element]! <= rest.budget) kept.push(element);
    }
    const part = matrix.restrict(kept, isCovered);
    meter.spent += 2 * matrix.size + 8 * part.matrix.size + 2000;
    const fixed = {
      members: [...this.fixed.members, ...chosen.map((element) => indices[element]!)],
      value: this.fixed.value + value,
      weight: this.fixed.weight + weight,
    };
    const multipliers = pick(this.multipliers, part.formerItems);
    return new Residual(
      part.matrix,
      rest,
      multipliers,
      kept.map((element) => indices[element]!),
      fixed,
      meter,
    );
  }
}
