import type { Prices } from '../../core/bounds/prices.js';
import type { Problem } from '../../core/problem.js';
import type { GroupState } from '../follower/group-state.js';

/** What a group wants of a review of one input partition: all that an epoch would take, a tally under prices, or both. */
export interface Request {
  readonly epoch?: number;
  readonly pricing?: { readonly problem: Problem; readonly prices: Prices };
}

/** By group. */
export type Requests = ReadonlyMap<string, Request>;

/** Tells which groups wait for an input partition, minding the markers that the changelog may not show yet. */
export class OpenRequests {
  private readonly sent = new Map<string, { epoch?: number; version?: number }>();

  constructor(
    private readonly waiting: ReadonlySet<GroupState>,
    private readonly partition: number,
  ) {}

  list(): Requests {
    const requests = new Map<string, Request>();
    for (const group of this.waiting) {
      const sent = this.sent.get(group.name);
      const [epoch, pricing] = [group.epochToReview(this.partition), group.pricesToTally(this.partition)];
      const request = {
        epoch: epoch === sent?.epoch ? undefined : epoch,
        pricing: pricing?.prices.version === sent?.version ? undefined : pricing,
      };
      if (request.epoch !== undefined || request.pricing) requests.set(group.name, request);
    }
    return requests;
  }

  answer(requests: Requests): void {
    // No epoch or version comes twice, and groups come and go.
    const waiting = new Set(Array.from(this.waiting, ({ name }) => name));
    for (const name of this.sent.keys()) if (!waiting.has(name)) this.sent.delete(name);
    for (const [name, { epoch, pricing }] of requests) {
      const sent = this.sent.get(name);
      this.sent.set(name, { epoch: epoch ?? sent?.epoch, version: pricing?.prices.version ?? sent?.version });
    }
  }
}
