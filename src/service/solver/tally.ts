import type { WithdrawalCause } from '../monitor.js';
import type { Context } from '../runtime/context.js';

const noCounts = () => ({
  stored: 0,
  turnedDown: 0,
  conflicts: 0,
  rebuilds: 0,
  withdrawn: new Map<WithdrawalCause, number>(),
});

/** What a partition's solver has done since its last transaction. It is reported only once that commits. */
export class Tally {
  counts = noCounts();

  offered(isStored: boolean): void {
    if (isStored) this.counts.stored++;
    else this.counts.turnedDown++;
  }

  withdrew(cause: WithdrawalCause): void {
    this.counts.withdrawn.set(cause, (this.counts.withdrawn.get(cause) ?? 0) + 1);
  }

  /** Starts afresh, and returns a function that reports what was counted. */
  take(): (events: Context['events'], deadLettered: number) => void {
    const { stored, turnedDown, conflicts, rebuilds, withdrawn } = this.counts;
    this.counts = noCounts();
    return (events, deadLettered) => {
      events.emit('solved', { stored, turnedDown, deadLettered });
      for (const [cause, count] of withdrawn) events.emit('withdrawn', cause, count);
      if (conflicts > 0) events.emit('conflicts', conflicts);
      for (let count = 0; count < rebuilds; count++) events.emit('rebuilt');
    };
  }
}
