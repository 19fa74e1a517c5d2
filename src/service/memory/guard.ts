import { MemoryGauge } from '../../core/memory/gauge.js';
import { MARKS, mustShed } from '../../core/memory/policy.js';
import { type MemoryProbe, MIB } from '../../core/memory/probe.js';
import { type MemoryWatch, OutOfMemoryError } from '../../core/memory/watch.js';
import type { MemoryStep } from '../monitor.js';
import type { Logger } from '../runtime/logger.js';

/** Up to this many elements, a group's sets cost several times what its elements do, and are quickly built again. */
export const SMALL_GROUP = 200;

const STEPS = {
  1: 'it drops copies of groups, and forwards their records unscreened, which is slower and loses nothing',
  2: 'it drops guesses of its own groups, which then say limited',
  3: 'the records of new groups become dead letters',
};

/** What can be given up with no loss. */
export interface Spare {
  readonly hasDropped: boolean;
  /** False if there was nothing to drop. */
  drop(bytes: number): boolean;
}

/** Watches a member's memory, and takes the first step of its degrading. The solver takes the others. */
export class MemoryGuard implements MemoryWatch {
  readonly gauge: MemoryGauge;
  spare: Spare | undefined;
  /** True from a shortage that dropping copies did not end, until the solver has seen to it. */
  isShort = false;
  private reached: MemoryStep = 0;

  constructor(
    probe: MemoryProbe,
    private readonly logger: Logger,
  ) {
    this.gauge = new MemoryGauge(probe, MARKS.short);
  }

  get isRoomy(): boolean {
    return this.gauge.isRoomy;
  }

  get step(): MemoryStep {
    if (this.reached === 3 && this.gauge.isBelow(MARKS.aim)) this.reached = 2;
    if (this.reached > 0 && this.isRoomy) this.reached = this.spare?.hasDropped ? 1 : 0;
    return this.reached;
  }

  reach(step: Exclude<MemoryStep, 0>): void {
    if (step <= this.step) return;
    this.reached = step;
    const { share, limitBytes } = this.gauge;
    const figures = { step, usedPercent: Math.round(100 * share), limitMiB: Math.round(limitBytes / MIB) };
    this.logger.warn(figures, `this member is short of memory, so ${STEPS[step]}. Give it more, or add members`);
  }

  /** Cheap enough for each record. True if it has just found a shortage that dropping copies did not end. */
  poll(): boolean {
    return this.gauge.poll() && this.relieve();
  }

  /** Like `poll`, but it always measures. */
  check(): boolean {
    return (this.isShort = this.gauge.measure() >= MARKS.short && this.relieve());
  }

  /** An engine sheds by itself only if it cannot wait for the solver to choose among all groups. */
  mustShed(store: { readonly roughBytes: number }): boolean {
    if (!this.poll() || !mustShed(this.gauge, store.roughBytes, { reserves: false })) return false;
    this.reach(2);
    return true;
  }

  private relieve(): boolean {
    const { gauge, spare } = this;
    // Sizes are rough, and each measurement holds the member up, so every round drops twice as much.
    for (let factor = 1; gauge.share >= MARKS.relieved; factor *= 2) {
      if (!spare?.drop(factor * (gauge.share - MARKS.aim) * gauge.limitBytes)) break;
      this.reach(1);
      gauge.measure();
    }
    if (gauge.share >= MARKS.spent) throw new OutOfMemoryError('what this member must hold', gauge);
    return (this.isShort = gauge.share >= MARKS.short);
  }
}
