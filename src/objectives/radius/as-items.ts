import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import { fromSource, sourceOf } from '../../core/state/pool-source.js';

/** Shows coverage each element as the list of items that its payload stands for. */
export class AsItems<Payload extends object> {
  /** Only for elements that reached a pool, so it follows what is stored. */
  private readonly pooled = new WeakMap<Payload, Element<string[]>>();
  /** An element is loaded several times in a row. */
  private lastPayload: Payload | undefined;
  private last!: Element<string[]>;

  constructor(private readonly findItems: (payload: Payload) => string[]) {}

  itemsOf(payload: Payload): string[] {
    return this.element({ id: '', weight: 0, payload }).payload;
  }

  pool(pool: readonly Element<Payload>[]): Element<string[]>[] {
    const elements = pool.map((element) => {
      let listed = this.pooled.get(element.payload);
      if (!listed) this.pooled.set(element.payload, (listed = this.element(element)));
      return listed;
    });
    const source = sourceOf(pool);
    return source ? fromSource(elements, source) : elements;
  }

  sets(family: SetFamily<string[]>): SetFamily<Payload> {
    return {
      load: (element) => family.load(this.element(element)),
      gains: family.gains.bind(family),
      anyGainReaches: family.anyGainReaches?.bind(family),
      add: family.add.bind(family),
      addToSets: family.addToSets?.bind(family),
      clear: family.clear.bind(family),
      copySets: family.copySets?.bind(family),
      valueOfUnion: family.valueOfUnion?.bind(family),
    };
  }

  private element({ id, weight, payload }: Element<Payload>): Element<string[]> {
    if (payload !== this.lastPayload) {
      this.lastPayload = payload;
      this.last = this.pooled.get(payload) ?? { id, weight, payload: this.findItems(payload) };
    }
    return this.last;
  }
}
