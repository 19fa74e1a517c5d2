import { PricePass } from '../../core/bounds/price-pass.js';
import type { Element } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import type { Follower } from '../follower/follower.js';
import { candidateFrom, type Candidate, type PriceMarker } from '../formats/candidate.js';
import type { Source } from '../formats/changelog.js';
import { encodeTally } from '../formats/proof.js';
import { idIn } from '../input-rules.js';
import type { Context } from '../runtime/context.js';
import { isGone, type ReviewRange } from './range.js';
import type { Requests } from './requests.js';

/** `holders` is swept whenever it has doubled, from this size on. */
const LEAST_SWEPT = 1024;

/** Tallies one input partition under the prices of each group that has asked, and keeps the best bargains. */
export class PricePasses {
  private readonly passes = new Map<string, PricePass>();
  private readonly sources = new WeakMap<Element, Source>();
  /** In a table, by id: the pass that a later record of that key must take its element from. */
  private readonly holders = new Map<string, PricePass>();
  private sweepAt = LEAST_SWEPT;
  /** A review may read an offset several times. */
  private nextOffset = 0;

  constructor(
    private readonly tools: { readonly context: Context; readonly follower: Follower },
    requests: Requests,
    private readonly partition: number,
  ) {
    for (const [group, { pricing }] of requests) {
      if (pricing) this.passes.set(group, new PricePass(pricing.problem, pricing.prices));
    }
  }

  see(decoded: Decoded, source: Source): void {
    if (source.offset < this.nextOffset) return;
    this.nextOffset = source.offset + 1;
    const id = idIn(decoded);
    if (id !== undefined) this.holders.get(id)?.forget(id);
    if (decoded.kind !== 'element') return;
    const pass = this.passes.get(decoded.group);
    const { context, follower } = this.tools;
    if (pass && !isGone(context, follower.state, source)) this.count(pass, decoded.element, source);
  }

  *bargains(): Generator<Candidate> {
    for (const [group, pass] of this.passes) {
      for (const element of pass.bargains()) {
        yield { ...candidateFrom(group, element, this.sources.get(element)!), isReview: true, isBargain: true };
      }
    }
  }

  *markers({ inputPartitions, isCountable }: ReviewRange): Generator<PriceMarker> {
    for (const [group, pass] of this.passes) {
      const { version } = pass.prices;
      const tally = isCountable ? encodeTally(pass.close()) : null;
      yield { kind: 'PriceMarker', group, version, inputPartition: this.partition, inputPartitions, tally };
    }
  }

  private count(pass: PricePass, element: Element, source: Source): void {
    try {
      pass.count(element);
    } catch (error) {
      // It was a dead letter when it was live.
      if (error instanceof RecordError) return;
      throw error;
    }
    if (!pass.holds(element.id)) return;
    this.sources.set(element, source);
    if (!this.tools.context.rules.isTable || this.holders.set(element.id, pass).size < this.sweepAt) return;
    for (const [id, holder] of this.holders) if (!holder.holds(id)) this.holders.delete(id);
    this.sweepAt = Math.max(LEAST_SWEPT, 2 * this.holders.size);
  }
}
