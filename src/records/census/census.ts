import type { ItemBytes, Objective } from '../../core/objective.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import type { Screen } from '../../core/state/types.js';
import { groupsOf } from '../../objectives/by-group.js';
import { itemizationOf, type Itemization } from '../../objectives/itemized.js';
import type { GroupedElement } from '../fields/mapping.js';
import type { ScreenOf } from '../messages/element-bytes.js';
import { ItemTally } from './item-tally.js';

export const CENSUS_LIMITS = {
  /** Distinct items, in a run whose memory does not otherwise follow their number. */
  items: 100_000,
  /** The same in a run that holds them all anyway. */
  heldItems: 1_000_000,
  /** Entries of records that are turned down unparsed, which would otherwise be slowed by a fifth. */
  screenedEntries: 2_000_000,
} as const;

export interface CensusOptions {
  readonly isGrouped: boolean;
  readonly holdsItems: boolean;
  /** Every item is wanted, whatever that costs. */
  readonly countsAll?: boolean;
  /** The elements that it is not shown may have other items, or more of one. */
  readonly isPart?: boolean;
}

/** A census sees each element once. */
type CountedItems = Omit<Itemization, 'asAmounts'>;

/** For an objective that takes lists of items, and says no more about them. */
const PLAIN_ITEMS: CountedItems = {
  noun: 'item',
  listed: [],
  forEachItem(payload, visit) {
    if (Array.isArray(payload)) for (const item of payload) if (typeof item === 'string') visit(item, 1);
  },
  needOf: () => 1,
  worthOf: () => 1,
};

/** Looks over the shoulder of one pass, and counts the items that it meets. */
export class Census {
  readonly tally: ItemTally;
  /** What the input itself names, as a matrix does with its columns. */
  named: Iterable<string> = [];
  readonly isPart: boolean;
  private entriesLeft: number;
  private hasStopped = false;
  private group = '';
  private screen: Screen | undefined;

  private constructor(
    readonly objective: Objective,
    readonly itemization: CountedItems,
    { isGrouped, holdsItems, countsAll, isPart = false }: CensusOptions,
  ) {
    this.isPart = isPart;
    const limit = countsAll ? Infinity : holdsItems ? CENSUS_LIMITS.heldItems : CENSUS_LIMITS.items;
    this.tally = new ItemTally(itemization.listed, limit, isGrouped);
    this.entriesLeft = countsAll ? Infinity : CENSUS_LIMITS.screenedEntries;
  }

  /** Undefined if the objective has no items. */
  static of(objective: Objective, options: CensusOptions): Census | undefined {
    const itemization = itemizationOf(objective) ?? (payloadKindOf(objective) === 'items' ? PLAIN_ITEMS : undefined);
    return itemization && new Census(objective, itemization, options);
  }

  /** False if the input may have items that were not counted. */
  get isWhole(): boolean {
    return !this.tally.isFull && this.hasCountedAll;
  }

  /** False if an item's supply may be more than was counted. */
  get hasCountedAll(): boolean {
    return !this.hasStopped && !this.isPart;
  }

  add({ group, element }: GroupedElement): void {
    this.group = group;
    const own = groupsOf(this.objective)?.get(group);
    ((own && itemizationOf(own)) ?? this.itemization).forEachItem(element.payload, this.addItem);
  }

  /** The same screens, which also count the items of what they turn down. */
  watch(screenOf: ScreenOf): ScreenOf {
    const watcher: Screen = {
      mayStore: (element) => this.screen!.mayStore(element),
      turnsDownItems: (weight, items) => this.screen!.turnsDownItems(weight, items) && this.addBytes(items),
    };
    return (group) => {
      if (this.hasStopped) return screenOf(group);
      this.group = group;
      this.screen = screenOf(group);
      return this.screen && watcher;
    };
  }

  private readonly addItem = (item: string, amount: number): void => this.tally.add(this.group, item, amount);

  private addBytes(items: ItemBytes): true {
    const { tally } = this;
    this.entriesLeft -= items.count;
    // Whether a listed item is there at all is worth the time.
    this.hasStopped = tally.unseenListed === 0 && (tally.isFull || this.entriesLeft < 0);
    if (!this.hasStopped) tally.addBytes(this.group, items);
    return true;
  }
}
