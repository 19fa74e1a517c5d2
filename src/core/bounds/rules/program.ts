// The linear program of a pool under rules, and the price list that its multipliers give.
import type { Problem } from '../../problem.js';
import { ascend } from '../../search/lagrangian/ascend.js';
import { VolumeAscent } from '../../search/lagrangian/volume.js';
import { Groups } from '../../search/rules/groups.js';
import type { Steps } from '../../search/steps.js';
import { iterationsFor, type FoundList, type PoolItems, type PricingTask } from '../prices.js';
import { keyOf, type GroupPrice, type PartTerms, type RuleTerms } from './pricer.js';
import { type Block, RuleRelaxation } from './relaxation.js';
import { Rows } from './rows.js';

/** With rules, a climb needs this many times the usual iterations. */
const MORE_ITERATIONS = 2;

/** A part as the program sees it: its items, or else prices that its objective has found. */
export interface LinearPart {
  readonly share: string | null;
  readonly target: number;
  readonly form: PoolItems | FoundList;
  /** By element: what it adds besides its items. That is the bonus, and any price that was found. */
  readonly amounts: Float64Array;
}

/** The pool's first `paidCount` elements are in every answer. */
export interface RuleTask extends PricingTask<unknown, RuleTerms> {
  readonly paidCount: number;
  /** A cost that no bound needs to pass. */
  readonly known: number;
}

export class RuleProgram {
  readonly relaxation: RuleRelaxation;
  private readonly rows = new Rows();
  private readonly start: number[] = [];
  /** By row: the size of its unit. The climb is slow unless all rows have amounts of about 1. */
  private readonly units: number[] = [];
  private readonly blocks: Block[];
  private readonly groupRows = { premiums: [] as GroupPrice[], tolls: [] as GroupPrice[] };

  constructor(
    problem: Problem,
    private readonly parts: readonly LinearPart[],
    private readonly task: RuleTask,
  ) {
    const { goal, weights } = task;
    this.blocks = parts.map((part) => this.addPart(part));
    this.addGroups(problem);
    const { form, amounts } = parts[0] ?? {};
    const extras = goal.hasTarget ? new Float64Array(weights.length) : amounts!;
    const constant = form && 'constant' in form ? form.constant : 0;
    this.relaxation = new RuleRelaxation(this.rows, this.blocks, task, extras, constant);
  }

  *solve(work: number): Steps<FoundList<RuleTerms> & { readonly bound: number }> {
    const { relaxation, task } = this;
    const { meter, known, former } = task;
    const multipliers = Float64Array.from(this.start);
    const iterations = MORE_ITERATIONS * iterationsFor(work / MORE_ITERATIONS, relaxation.size);
    // Prices that have seen a pass stay near where they are, since the pool's very best would miss more.
    if (former) yield* new VolumeAscent(relaxation, multipliers, meter).climb(iterations, known);
    else yield* ascend(relaxation, multipliers, { iterations, known, meter });
    const bound = relaxation.evaluate(multipliers, multipliers.slice(), new Float64Array(relaxation.elementCount));

    let constant = 0;
    const parts = this.parts.flatMap(({ share, form }, at): PartTerms[] => {
      const factor = relaxation.factors[at]!;
      if (!(factor > 0 && factor < Infinity)) return [];
      const { first } = this.blocks[at]!;
      const unitPrice = (value: number, item: number): number =>
        Math.min(value, multipliers[first + item]! / this.units[first + item]! / factor);
      const list = 'constant' in form ? form : form.listAt(form.demands.values.map(unitPrice));
      constant += factor * list.constant;
      return [{ share, factor, terms: list.terms }];
    });
    const priced = (rows: readonly GroupPrice[]): GroupPrice[] =>
      rows.map(([field, value, row]) => [field, value, multipliers[row]!] as const).filter(([, , price]) => price > 0);
    const { premiums, tolls } = this.groupRows;
    return { bound, constant, terms: { parts, premiums: priced(premiums), tolls: priced(tolls) } };
  }

  private addRow(need: number, value: number, unit: number, start: number): number {
    this.units.push(unit);
    this.start.push(Number.isFinite(start * unit) ? start * unit : 0);
    return this.rows.add(need / unit, value * unit);
  }

  private addPart({ share, target, form, amounts }: LinearPart): Block {
    const { rows, task } = this;
    const { goal, former, answer } = task;
    const first = rows.count;
    const was = former?.terms.parts.find((part) => part.share === share);
    const usual = goal.hasTarget ? answer.weight / answer.value / 2 : 0.5;
    const factor = former ? (was?.factor ?? 0) : usual;
    let [rest, total] = [target, 0];
    if ('constant' in form) rest -= form.constant;
    else {
      const { starts, items, amounts: supplies, needs, values } = form.demands;
      const [units, paid] = [new Float64Array(needs.length), new Float64Array(needs.length)];
      items.forEach((item, at) => (units[item] = Math.max(units[item]!, supplies[at]!)));
      for (let at = 0; at < starts[task.paidCount]!; at++) paid[items[at]!]! += supplies[at]!;
      const prices = was ? form.unitPricesIn(was.terms) : values;
      for (const [item, need] of needs.entries()) {
        this.addRow(need, values[item]!, units[item]! || 1, paid[item]! >= need ? 0 : factor * prices[item]!);
        total += need * values[item]!;
      }
      for (let element = 0, at = 0; element < amounts.length; element++)
        for (; at < starts[element + 1]!; at++)
          rows.enter(first + items[at]!, element, supplies[at]! / this.units[first + items[at]!]!);
    }
    const unit = amounts.reduce((most, amount) => Math.max(most, amount), 0);
    if (goal.hasTarget && rest > 0 && unit > 0) {
      const row = this.addRow(rest, 1, unit, factor);
      amounts.forEach((amount, element) => rows.enter(row, element, amount / unit));
      total += rest;
    }
    return { first, end: rows.count, spare: Math.max(0, total - rest) };
  }

  private addGroups({ parts }: Problem): void {
    const { pool, paidCount, former } = this.task;
    const groups = new Groups(parts!, pool);
    for (const [kind, sign] of [
      ['premiums', 1],
      ['tolls', -1],
    ] as const) {
      const starts = new Map(former?.terms[kind].map(([field, value, price]) => [keyOf(field, value), price]));
      for (const [group, [field, value]] of groups.names.entries()) {
        const members = groups.members[group]!.filter((index) => index >= paidCount);
        const count =
          (sign > 0 ? groups.least : groups.most)[group]! - (groups.members[group]!.length - members.length);
        const start = starts.get(keyOf(field, value)) ?? 0;
        // A pool that lacks a group's elements tells nothing of their price.
        const need = sign > 0 ? Math.min(count, members.length) : -Math.max(0, count);
        if (sign > 0 ? need <= 0 : count >= members.length) continue;
        const row = this.addRow(need, 0, 1, start);
        for (const member of members) this.rows.enter(row, member, sign);
        this.groupRows[kind].push([field, value, row]);
      }
    }
  }
}
