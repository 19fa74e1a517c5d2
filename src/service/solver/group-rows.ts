import type { Element } from '../../core/element.js';
import type { Engine } from '../../core/engine.js';
import type { StateChanges } from '../../core/state/types.js';
import type { SavedGroup } from '../follower/group-state.js';
import type { Withdrawal } from '../formats/candidate.js';
import type { Source } from '../formats/changelog.js';
import type { WithdrawalCause } from '../monitor.js';
import type { Context } from '../runtime/context.js';
import type { Truncations } from '../truncations.js';
import { Caveats } from './caveats.js';
import { Sources } from './sources.js';

/** A member whose clock is this far ahead may have left an element out of its tally as expired. */
const CLOCK_SKEW_MS = 5000;

export type RowEnding = Omit<Withdrawal, 'kind' | 'group'>;

/** The group's solver, whose engine must be loaded. */
export interface RowsOwner {
  engine(): Engine;
  hasPublished(id: string): boolean;
  countWithdrawal(id: string, cause: WithdrawalCause): void;
  publishAgain(): void;
}

/** In a table or a window: keeps a group's stored elements to the records that count. */
export class GroupRows {
  readonly caveats: Caveats;
  private readonly sources: Sources;

  constructor(
    private readonly context: Context,
    private readonly truncations: Truncations,
    private readonly owner: RowsOwner,
    saved: SavedGroup | undefined,
  ) {
    this.caveats = new Caveats(saved?.header.caveats);
    this.sources = new Sources(saved?.sources);
  }

  /** How long until a stored element may expire. */
  get expiresIn(): number {
    const { clock, rules } = this.context;
    return this.sources.oldest + rules.windowMs - clock.wallTime();
  }

  sourceOf(id: string): Source | undefined {
    return this.sources.get(id);
  }

  /** `store` offers the element in place of any with its id. It is told if a proof may not have counted the stored one. */
  upsert({ id }: Element, source: Source, store: (isAnew: boolean) => boolean): boolean {
    const { clock, rules } = this.context;
    const engine = this.owner.engine();
    const known = this.compareWith(id, source);
    if (known && rules.isLater(known, source)) return false;
    const cause = rules.endOf(source, this.truncations, clock.wallTime());
    if (cause) {
      if (rules.isTable) this.end({ id, cause });
      return false;
    }
    const former = engine.element(id);
    const isStored = store(former !== undefined && rules.isExpired(known!.timestamp, clock.wallTime() + CLOCK_SKEW_MS));
    if (former && engine.element(id) !== former) this.owner.countWithdrawal(id, 'replaced');
    if (this.caveats.mend(id)) this.owner.publishAgain();
    if (isStored) this.sources.set(id, source);
    return isStored;
  }

  end({ id, cause, by, isUnusable, alsoIn }: RowEnding): void {
    const { caveats, owner } = this;
    if (by && alsoIn !== undefined && caveats.noticeSplit(id, by.partition, alsoIn)) owner.publishAgain();
    const known = by && this.compareWith(id, by);
    if (known && !this.context.rules.isLater(by, known)) return;
    if (known && isUnusable) caveats.addUnusable(id, by, { isChosen: owner.hasPublished(id) });
    else if (caveats.mend(id)) owner.publishAgain();
    this.withdraw(id, cause);
  }

  followTruncates(): void {
    this.withdrawAll((source) => this.truncations.removed(source), 'deleted');
  }

  expire(): void {
    const { clock, rules } = this.context;
    const now = clock.wallTime();
    if (this.expiresIn <= 0) this.withdrawAll(({ timestamp }) => rules.isExpired(timestamp, now), 'expired');
  }

  /** Forgets the sources of elements that have gone. Returns the ids that came again as they were, from a later record. */
  takeRenewed({ added, removed }: StateChanges): string[] {
    const { sources } = this;
    const engine = this.owner.engine();
    for (const { id } of added) sources.unsaved.delete(id);
    for (const id of [...removed, ...sources.unsaved]) if (!engine.has(id)) sources.delete(id);
    const renewed = [...sources.unsaved].filter((id) => engine.has(id));
    sources.unsaved.clear();
    return renewed;
  }

  /** The record that this id is known by, if any. A table's solution must say if that is in another partition. */
  private compareWith(id: string, source: Source): Source | undefined {
    const { caveats, owner } = this;
    const known = owner.engine().has(id) ? this.sources.get(id) : caveats.letterOf(id);
    if (known && this.context.rules.isTable && caveats.noticeSplit(id, known.partition, source.partition))
      owner.publishAgain();
    return known;
  }

  private withdraw(id: string, cause: WithdrawalCause): void {
    if (this.owner.engine().withdraw(id)) this.owner.countWithdrawal(id, cause);
  }

  private withdrawAll(isGone: (source: Source) => boolean, cause: WithdrawalCause): void {
    for (const id of this.sources.take(isGone)) this.withdraw(id, cause);
    if (this.caveats.forget(isGone)) this.owner.publishAgain();
  }
}
