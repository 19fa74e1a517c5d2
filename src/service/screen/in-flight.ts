import type { Follower } from '../follower/follower.js';
import type { Context } from '../runtime/context.js';
import type { PartitionOffsets } from '../topics/log.js';

/** An id, its group, the next id, and so on. A backlog over many groups may be in flight as a whole. */
type Forwarded = string[];

/** Keeps forwarded ids watched until the follower shows whether they were stored. */
export class InFlight {
  private unsent: Forwarded = [];
  /** Oldest first. `ends` are those of the candidates topic once the ids were in it. */
  private readonly sent: { ids: Forwarded; ends?: readonly PartitionOffsets[] }[] = [];

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
  ) {}

  add(id: string, group: string): void {
    this.context.held.add(id, group);
    this.unsent.push(id, group);
  }

  /** To be called as a delivery starts. The function is for when it has ended. */
  depart(): (signal: AbortSignal) => Promise<void> {
    const { log, retrier, topics } = this.context;
    while (this.sent[0]?.ends && this.follower.hasSolved(this.sent[0].ends)) this.release(this.sent.shift()!.ids);
    if (this.unsent.length === 0) return () => Promise.resolve();
    const batch: (typeof this.sent)[number] = { ids: this.unsent };
    this.sent.push(batch);
    this.unsent = [];
    return async (signal) => {
      try {
        batch.ends = await retrier.run('read offsets', signal, () => log.offsets(topics.candidates.name));
      } catch (error) {
        // The delivery must still count, or the last checkpoint would go back to before it.
        if (error !== signal.reason) throw error;
      }
    };
  }

  /** Whoever screens next waits until all that was forwarded is solved. */
  close(): void {
    for (const ids of [this.unsent.splice(0), ...this.sent.splice(0).map((batch) => batch.ids)]) this.release(ids);
  }

  private release(ids: Forwarded): void {
    for (let at = 0; at < ids.length; at += 2) this.context.held.delete(ids[at]!, ids[at + 1]!);
  }
}
