import { acceleratorsOf } from '../accelerators.js';
import type { Element } from '../element.js';
import type { Objective, Selection, SelectionAccelerators } from '../objective.js';
import type { Score } from './goal.js';
import type { Steps, WorkMeter } from './steps.js';

/** Some of a pool's elements, by index. */
export interface Choice extends Score {
  readonly members: readonly number[];
}

export function weightsOf(pool: readonly Element[]): Float64Array {
  const weights = new Float64Array(pool.length);
  for (let index = 0; index < pool.length; index++) weights[index] = pool[index]!.weight;
  return weights;
}

/** What a query costs beyond the objective's own arithmetic. */
const CALL_COST = 8;

/** A Selection, with its members, value and weight kept, and its work counted. */
export class Subset {
  value = 0;
  weight = 0;
  /** In no particular order. */
  readonly members: number[] = [];
  readonly queryCost: number;
  private readonly positions: Int32Array;
  private readonly quick: SelectionAccelerators;

  constructor(
    private readonly createSelection: () => Selection,
    readonly weights: Float64Array,
    readonly meter: WorkMeter,
    private readonly selection = createSelection(),
  ) {
    this.positions = new Int32Array(weights.length).fill(-1);
    this.quick = acceleratorsOf(selection);
    this.queryCost = Math.ceil(selection.queryCost) + CALL_COST;
  }

  static of<Payload>(objective: Objective<Payload>, pool: readonly Element<Payload>[], meter: WorkMeter): Subset {
    return new Subset(() => objective.createSelection(pool), weightsOf(pool), meter);
  }

  get poolSize(): number {
    return this.positions.length;
  }

  has(index: number): boolean {
    return this.positions[index]! >= 0;
  }

  gain(index: number): number {
    this.meter.spent += this.queryCost;
    return this.selection.gain(index);
  }

  gainAtMost(index: number): number {
    this.meter.spent += this.queryCost;
    return this.quick.gainAtMost ? this.quick.gainAtMost(index) : this.selection.gain(index);
  }

  loss(index: number): number {
    this.meter.spent += this.queryCost;
    return this.selection.loss(index);
  }

  add(index: number, gain = this.gain(index)): void {
    this.meter.spent += this.selection.updateCost ?? this.queryCost;
    this.selection.add(index);
    this.value += gain;
    this.weight += this.weights[index]!;
    this.positions[index] = this.members.push(index) - 1;
  }

  remove(index: number, loss = this.loss(index)): void {
    this.meter.spent += this.selection.updateCost ?? this.queryCost;
    this.selection.remove(index);
    const last = this.members.pop()!;
    if (last !== index) {
      this.members[this.positions[index]!] = last;
      this.positions[last] = this.positions[index]!;
    }
    this.positions[index] = -1;
    this.value = this.members.length === 0 ? 0 : this.value - loss;
    const weight = this.weights[index]!;
    // Taking a huge weight from the sum would leave only its rounding error.
    this.weight = weight > 1000 * (this.weight - weight) ? this.sumOfWeights() : this.weight - weight;
  }

  /** Adds and removes until the members are these. */
  *become(members: readonly number[]): Steps {
    const wanted = new Set(members);
    for (const index of this.members.toReversed()) {
      if (!wanted.has(index)) this.remove(index);
      if (this.meter.shouldPause()) yield;
    }
    for (const index of members) {
      if (!this.has(index)) this.add(index);
      if (this.meter.shouldPause()) yield;
    }
  }

  snapshot(): Choice {
    return { members: [...this.members], value: this.value, weight: this.sumOfWeights() };
  }

  clone(): Subset {
    const selection = this.quick.clone?.();
    const copy = new Subset(this.createSelection, this.weights, this.meter, selection);
    if (selection === undefined) for (const index of this.members) copy.selection.add(index);
    for (const index of this.members) copy.positions[index] = copy.members.push(index) - 1;
    copy.value = this.value;
    copy.weight = this.weight;
    this.meter.spent += this.poolSize;
    return copy;
  }

  private sumOfWeights(): number {
    return this.members.reduce((sum, index) => sum + this.weights[index]!, 0);
  }
}
