import { acceleratorsOf, type Every, type SetAccelerators } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import { fromSource, sourceOf } from '../../core/state/pool-source.js';
import type { ItemSource } from '../coverage/from-items.js';

/** Shows coverage each element as the list of points that its payload reaches. */
export class AsItems<Payload extends object> implements ItemSource<Payload> {
  readonly noun = 'point';
  readonly givesWholes = true;
  /** Only for elements that reached a pool, so it follows what is stored. */
  private readonly pooled = new WeakMap<Payload, Element<string[]>>();
  /** An element is loaded several times in a row. */
  private lastPayload: Payload | undefined;
  private last!: Element<string[]>;

  constructor(
    readonly all: readonly string[],
    private readonly findItems: (payload: Payload) => string[],
    /** True if an element does not reach the point that has its id. */
    private readonly skipsOwn: boolean,
  ) {}

  readonly forEachItem = (payload: Payload, visit: (item: string, amount: number) => void): void => {
    for (const item of this.element({ id: '', weight: 0, payload }).payload) visit(item, 1);
  };

  readonly asAmounts = (pool: readonly Element<Payload>[]): Element<string[]>[] => {
    const elements = pool.map((element) => {
      let listed = this.pooled.get(element.payload);
      if (!listed) this.pooled.set(element.payload, (listed = this.element(element)));
      return listed;
    });
    const source = sourceOf(pool);
    return source ? fromSource(elements, source) : elements;
  };

  sets(family: SetFamily<string[]>): SetFamily<Payload> {
    const quick = acceleratorsOf(family);
    const accelerators: Every<SetAccelerators<Payload>> = {
      gainsReaching: quick.gainsReaching?.bind(quick),
      anyGainReaches: quick.anyGainReaches?.bind(quick),
      addToSets: quick.addToSets?.bind(quick),
      copySets: quick.copySets?.bind(quick),
      valueOfUnion: quick.valueOfUnion?.bind(quick),
      lookAhead: undefined,
      loadLazily: undefined,
      loadRoughly: quick.loadRoughly && ((element) => quick.loadRoughly!(this.element(element))),
      // A record's bytes hold the payload, and not the items that it stands for.
      loadItemBytes: undefined,
      largestItemValue: undefined,
      snapshot: undefined,
      snapshotCost: undefined,
    };
    return {
      // Side by side, so that a user's copy of this object can still replace any one of them.
      ...accelerators,
      load: (element) => family.load(this.element(element)),
      gains: family.gains.bind(family),
      add: family.add.bind(family),
      clear: family.clear.bind(family),
    };
  }

  private element({ id, weight, payload }: Element<Payload>): Element<string[]> {
    if (payload !== this.lastPayload) {
      this.last = this.pooled.get(payload) ?? { id, weight, payload: this.itemsOf(id, payload) };
      // Prices name no element, and what they are shown must not pass for its items.
      this.lastPayload = this.skipsOwn && id === '' ? undefined : payload;
    }
    return this.last;
  }

  private itemsOf(id: string, payload: Payload): string[] {
    const items = this.findItems(payload);
    return this.skipsOwn ? items.filter((item) => item !== id) : items;
  }
}
