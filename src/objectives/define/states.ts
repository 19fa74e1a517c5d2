import type { Element } from '../../core/element.js';
import type { Selection, SetFamily } from '../../core/objective.js';
import type { IncrementalSet } from './description.js';
import type { Evaluator } from './evaluator.js';

/** A guess at the steps that a user's code spends on one element. */
const STEPS_PER_ELEMENT = 200;

export class DescribedSets<Payload> implements SetFamily<Payload> {
  private readonly sets: (IncrementalSet<Payload> | undefined)[] = [];
  private current!: Element<Payload>;
  private singleton = 0;

  constructor(private readonly evaluator: Evaluator<Payload>) {}

  load(element: Element<Payload>): number {
    this.current = element;
    return (this.singleton = this.evaluator.singleton(element));
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (let i = 0; i < count; i++) gains[sets[i]!] = this.sets[sets[i]!]?.gain(this.current) ?? this.singleton;
  }

  add(set: number): void {
    (this.sets[set] ??= this.evaluator.createSet()).add(this.current);
  }

  clear(sets: readonly number[]): void {
    for (const set of sets) this.sets[set] = undefined;
  }
}

export class DescribedSelection<Payload> implements Selection {
  private readonly members = new Set<number>();
  /** Undefined after a removal that it could not follow. */
  private set: IncrementalSet<Payload> | undefined;
  private readonly canRemove: boolean;
  /** f(S), while it is known. */
  private value: number | undefined;

  constructor(
    private readonly evaluator: Evaluator<Payload>,
    private readonly pool: readonly Element<Payload>[],
  ) {
    this.set = evaluator.createSet();
    this.canRemove = evaluator.isIncremental && this.set.remove !== undefined;
  }

  get queryCost(): number {
    return STEPS_PER_ELEMENT * (this.canRemove ? 1 : 1 + this.members.size);
  }

  gain(index: number): number {
    return (this.set ??= this.build()).gain(this.pool[index]!);
  }

  loss(index: number): number {
    const element = this.pool[index]!;
    if (this.canRemove) {
      const set = this.set!;
      set.remove!(element);
      const loss = set.gain(element);
      set.add(element);
      return loss;
    }
    if (!this.evaluator.hasFormula) return this.build(index).gain(element);
    return (this.value ??= this.evaluator.value(this.elements())) - this.evaluator.value(this.elements(index));
  }

  add(index: number): void {
    this.members.add(index);
    this.value = undefined;
    this.set?.add(this.pool[index]!);
  }

  remove(index: number): void {
    this.members.delete(index);
    this.value = undefined;
    if (this.set?.remove) this.set.remove(this.pool[index]!);
    else this.set = undefined;
  }

  private elements(except?: number): Element<Payload>[] {
    return [...this.members].filter((index) => index !== except).map((index) => this.pool[index]!);
  }

  private build(except?: number): IncrementalSet<Payload> {
    const set = this.evaluator.createSet();
    for (const element of this.elements(except)) set.add(element);
    return set;
  }
}
