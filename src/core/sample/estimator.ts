// A sample flatters an answer that was chosen for it. The elements that were held back tell the truth.
import { withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import type { Objective } from '../objective.js';
import type { Problem } from '../problem.js';
import { totalOf } from '../state/open-demand.js';
import type { Sample } from './sample.js';

type Elements<Payload> = readonly Element<Payload>[];

/** What a solution says of a sample that stands in for the elements. */
export interface Estimate {
  /** The share of all current elements that is served, or their mean similarity. */
  readonly served: number;
  /** Twice its standard error, at the most. */
  readonly error: number;
  readonly references: number;
  readonly population: number;
  readonly canGrow: boolean;
}

export const holds = ({ share = 0 }: Problem, { served }: Estimate): boolean => served >= (share / 100) * (1 - 1e-12);

export class Estimator<Payload> {
  private heldBack: { version: number; count: number; total: number; objective: Objective<Payload> } | undefined;

  /** `first` is the objective with any demand. */
  constructor(
    readonly sample: Sample,
    private readonly first: Objective<Payload>,
  ) {}

  /** For elements that are worth `value` to the references. Undefined while every element is one. */
  estimate(chosen: Elements<Payload>, value: number): Estimate | undefined {
    const { sample } = this;
    if (sample.isWhole) return undefined;
    const { count, total, objective } = this.currentHeldBack();
    const { population, canGrow } = sample;
    const references = sample.size - count;
    // With nothing held back, nothing is known to be served.
    if (count === 0) return { served: 0, error: 1, references, population, canGrow };
    // The references count as what they are, and those held back stand for all the others.
    const inReferences = value + this.ownValue(chosen);
    const inOthers = (objective.value(chosen) * (population - references)) / count;
    const served = (inReferences + inOthers) / ((population * total) / count);
    return { served, error: (1 - references / population) / Math.sqrt(count), references, population, canGrow };
  }

  private currentHeldBack(): NonNullable<typeof this.heldBack> {
    const { version } = this.sample;
    if (this.heldBack?.version === version) return this.heldBack;
    const entries = this.sample.heldBack();
    const objective = withDemand(this.first, entries);
    return (this.heldBack = { version, count: entries.length, total: totalOf(entries), objective });
  }

  /** What the chosen references give to themselves, which the search does not count. */
  private ownValue(chosen: Elements<Payload>): number {
    const { first, sample } = this;
    const own = chosen.flatMap(({ id }) => sample.referenceOf(id) ?? []);
    const valueTo = (entries: DemandEntry[]): number => withDemand(first, entries).value(chosen);
    return own.length === 0 ? 0 : valueTo(own.map(({ id }) => sample.get(id)!)) - valueTo(own);
  }
}
