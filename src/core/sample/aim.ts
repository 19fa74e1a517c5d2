// How much of a sample to serve, so that a share holds beyond it.
import type { Problem } from '../problem.js';
import type { Answer } from '../state/answer.js';
import type { PhaseView } from '../state/phase.js';
import type { StoredElement } from '../state/types.js';
import { type Estimate, Estimator, holds } from './estimator.js';
import type { Sample } from './sample.js';

/** In shares of the whole: how far above the target the next aim is set, and how far above is too far. */
const MARGIN = { least: 0.003, most: 0.015 };
/** A sample that flatters by more than this makes for a needlessly large answer. */
const MOST_FLATTERY = 0.2;
/** The aim moves with each answer, so within this share of the guesses' target it ends no epoch. */
export const AIM_SLACK = 0.1;

/** What an aim reads of the engine's state. */
interface AimedState<Payload> {
  readonly asked: Problem<Payload>;
  readonly sought: Problem<Payload>;
  readonly pins: readonly StoredElement<Payload>[];
  readonly answer: Answer<Payload>;
  readonly phase: PhaseView;
}

export class Aim<Payload> {
  /** The share of the references that it takes to serve the share asked for of all the elements. */
  share = 0;
  private readonly estimator: Estimator<Payload>;

  constructor(
    private readonly state: AimedState<Payload>,
    readonly sample: Sample,
  ) {
    this.estimator = new Estimator(sample, state.asked.objective);
  }

  /** True if the target is a share of more elements than the references stand for. */
  get isActive(): boolean {
    return !this.sample.isWhole && this.state.asked.share !== undefined;
  }

  /** How well an answer serves all the elements, if the references are only some of them. */
  estimate({ elements, value } = this.state.answer): Estimate | undefined {
    const { asked, pins, sought } = this.state;
    return this.estimator.estimate(asked, [...pins, ...elements], value + (sought.paid?.value ?? 0));
  }

  /** True if this answer would miss a share of all the elements that the present one meets. */
  wouldFlatter(found: Answer<Payload>): boolean {
    const { asked } = this.state;
    return this.isActive && !holds(asked, this.estimate(found)!) && holds(asked, this.estimate()!);
  }

  /** Moves toward what the answer's estimate calls for. True if it moved. */
  move({ mayLower }: { mayLower: boolean }): boolean {
    const { asked } = this.state;
    if (!this.isActive || asked.mode !== 'target') return false;
    const estimate = this.estimate()!;
    const wanted = asked.share! / 100;
    const next = Math.min(1, Math.max(wanted, this.reached + wanted - estimate.least + MARGIN.least));
    const isAmple = mayLower && estimate.least > wanted + MARGIN.most;
    if (holds(asked, estimate) ? !isAmple || next >= this.share : next <= this.share) return false;
    this.share = next;
    return true;
  }

  /** After a restore, the answer and the guesses' target tell what was aimed for. */
  resume(wholeTarget: number): void {
    this.share = Math.min(this.reached, ((1 + 0.9 * AIM_SLACK) * wholeTarget) / this.total);
  }

  /** Doubles a sample that the answer shows to be too small. True if it did. */
  growSample(): boolean {
    const { asked, phase } = this.state;
    if (!this.isActive || asked.mode !== 'target' || phase.isLimited || this.sample.needsRefill) return false;
    const estimate = this.estimate()!;
    const isOutgrown = estimate.canGrow && (!holds(asked, estimate) || this.reached > estimate.least + MOST_FLATTERY);
    if (isOutgrown) this.sample.grow();
    return isOutgrown;
  }

  /** The share of the references that the answer serves. */
  private get reached(): number {
    const { answer, sought } = this.state;
    return (answer.value + (sought.paid?.value ?? 0)) / this.total;
  }

  private get total(): number {
    return this.state.asked.demand!.total || 1;
  }
}
