import type { Context } from '../runtime/context.js';
import { waitingBytes } from '../runtime/ration.js';
import type { PartitionOffsets } from '../topics/log.js';
import type { Follower } from '../follower/follower.js';

/** The ends are asked for again after this share of the allowed lag has been forwarded. */
const CHECK_SHARE = 0.1;
/**
 * The lag is allowed once for so many groups, up to so many bytes. A state turns little down until its group has had some
 * dozens of records, and a solver is quickest when it gets those together.
 */
const MANY_GROUPS = { each: 128, mostBytes: 32 * 1024 * 1024 };

export interface Delivered {
  readonly candidates: number;
  readonly meanBytes: number;
  /** How many have had a candidate in this backlog. */
  readonly groups: number;
}

/** Holds the screen back while the solvers are behind, or a cold start would copy a whole backlog. */
export class Backpressure {
  paused = false;
  private unchecked = Infinity;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
  ) {}

  async afterForwarding({ candidates, meanBytes, groups }: Delivered, signal: AbortSignal): Promise<void> {
    const { log, settings } = this.context;
    if (candidates === 0) return;
    const { maxCandidateLag } = settings.service;
    const ofGroups = Math.min((maxCandidateLag * groups) / MANY_GROUPS.each, MANY_GROUPS.mostBytes / meanBytes);
    const maxLag = (): number => Math.min(Math.max(maxCandidateLag, ofGroups), waitingBytes(log.quota) / meanBytes);
    this.unchecked += candidates;
    if (this.unchecked >= CHECK_SHARE * maxLag()) await this.untilWithin(maxLag, signal);
  }

  /** Returns when the state shows what became of all but so many of the candidates so far. */
  async untilWithin(maxLag: () => number, signal: AbortSignal): Promise<void> {
    const { log, retrier, topics } = this.context;
    const ends = await retrier.run('read offsets', signal, () => log.offsets(topics.candidates.name));
    this.unchecked = 0;
    this.paused = true;
    try {
      await this.follower.moved.until(signal, () => this.lagBehind(ends) <= maxLag());
    } finally {
      this.paused = false;
    }
  }

  private lagBehind(ends: readonly PartitionOffsets[]): number {
    const { progress } = this.follower.state;
    return ends.reduce(
      (lag, { partition, end }) => lag + Math.max(0, end - (progress.get(partition)?.offset ?? end)),
      0,
    );
  }
}
