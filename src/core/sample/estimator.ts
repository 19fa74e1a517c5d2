// A sample flatters an answer that was chosen for it. The elements that were held back tell the truth.
import { withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { Objective } from '../objective.js';
import type { Problem } from '../problem.js';
import { bonusOf } from '../rules/fields.js';
import { paidOf, splitOf } from '../rules/goal-parts.js';
import { totalOf } from '../state/open-demand.js';
import type { Sample } from './sample.js';

type Elements<Payload> = readonly Element<Payload>[];

/** What a solution says of a sample that stands in for the elements. */
export interface Estimate {
  /** The share of all current elements that is served, or their mean similarity. */
  readonly served: number;
  /** What a share is held to: that with any bonus, or less if a part of `targetPer` is served less. */
  readonly least: number;
  /** The value of that part. */
  readonly weakest?: string;
  /** Twice its standard error, at the most. */
  readonly error: number;
  readonly references: number;
  readonly population: number;
  readonly canGrow: boolean;
}

export const holds = ({ share = 0 }: Problem, { least }: Estimate): boolean => least >= (share / 100) * (1 - 1e-12);

export class Estimator<Payload> {
  private heldBack: { version: number; count: number; total: number; objective: Objective<Payload> } | undefined;

  /** `first` is the objective with any demand. */
  constructor(
    readonly sample: Sample,
    private readonly first: Objective<Payload>,
  ) {}

  /** For elements that are worth `value` to the references. Undefined while every element is one. */
  estimate(problem: Problem<Payload>, answer: Elements<Payload>, value: number): Estimate | undefined {
    const { sample } = this;
    if (sample.isWhole) return undefined;
    const { count, total, objective } = this.currentHeldBack();
    const { population, canGrow } = sample;
    const references = sample.size - count;
    // With nothing held back, nothing is known to be served.
    if (count === 0) return { served: 0, least: 0, error: 1, references, population, canGrow };
    const chosen = paidOf(problem, answer);
    const bonus = answer.reduce((sum, element) => sum + bonusOf(problem, element), 0);
    // The references count as what they are, and those held back stand for all the others.
    const inReferences = value - bonus + this.ownValue(chosen);
    const inOthers = (objective.value(chosen) * (population - references)) / count;
    const served = (inReferences + inOthers) / ((population * total) / count);
    const whole = { least: served + bonus / (problem.demand?.total || Infinity) };
    const parts = this.estimateParts(problem, chosen, (population - references) / count);
    const least = parts.reduce((low, part) => (part.least < low.least ? part : low), whole);
    return {
      served,
      ...least,
      error: (1 - references / population) / Math.sqrt(count),
      references,
      population,
      canGrow,
    };
  }

  /** The same for each part. An element that is held back stands for `others` elements. */
  private estimateParts({ objective, targetPer: field }: Problem<Payload>, chosen: Elements<Payload>, others: number) {
    if (field === undefined) return [];
    const sums = new Map<string, { served: number; total: number }>();
    const count = (demand: Objective<Payload>, times: number, ownValueIn: (value: string) => number): void => {
      for (const { value, objective, total } of splitOf(demand, field).shares) {
        const sum = sums.get(value) ?? { served: 0, total: 0 };
        const served = times * objective.value(chosen) + ownValueIn(value);
        sums.set(value, { served: sum.served + served, total: sum.total + times * total });
      }
    };
    count(objective, 1, (value) => this.ownValue(chosen, ({ fields }) => fields?.[field] === value));
    count(this.currentHeldBack().objective, others, () => 0);
    return [...sums].map(([weakest, { served, total }]) => ({ weakest, least: served / total }));
  }

  private currentHeldBack(): NonNullable<typeof this.heldBack> {
    const { version } = this.sample;
    if (this.heldBack?.version === version) return this.heldBack;
    const entries = this.sample.heldBack();
    const objective = withDemand(this.first, entries);
    return (this.heldBack = { version, count: entries.length, total: totalOf(entries), objective });
  }

  /** What the chosen references give to themselves, which the search does not count. */
  private ownValue(chosen: Elements<Payload>, counts: (entry: DemandEntry) => boolean = () => true): number {
    const { first, sample } = this;
    const own = chosen.flatMap(({ id }) => sample.referenceOf(id) ?? []).filter(counts);
    const valueTo = (entries: DemandEntry[]): number => withDemand(first, entries).value(chosen);
    return own.length === 0 ? 0 : valueTo(own.map(({ id }) => sample.get(id)!)) - valueTo(own);
  }
}
