import type { Prices } from '../../core/bounds/prices.js';
import { Counter } from '../../core/bounds/tally.js';
import type { Element } from '../../core/element.js';
import type { Problem } from '../../core/problem.js';
import type { ElementStore } from '../../core/state/element-store.js';
import type { Screen } from '../../core/state/types.js';
import { decodePrices, type PricesPart, type ProofEntry } from '../formats/proof.js';

/** A group's proof as one transaction left it. */
export interface SavedProof {
  readonly entry: ProofEntry;
  readonly prices: Prices | undefined;
}

/** The records of one group's proof, as far as the changelog has been read. */
export class ProofState {
  entry: ProofEntry | undefined;
  readonly parts = new Map<number, PricesPart>();
  private prices: Prices | undefined;

  /** Undefined if the records do not add up. */
  snapshot(): SavedProof | undefined {
    const { entry } = this;
    if (!entry || entry.parts === 0) return entry && { entry, prices: (this.prices = undefined) };
    if (this.prices?.version !== entry.version) {
      const parts = Array.from({ length: entry.parts }, (_, part) => this.parts.get(part));
      if (!parts.every((part) => part?.version === entry.version)) return undefined;
      this.prices = decodePrices(parts as PricesPart[]);
      // A version is written once.
      this.parts.clear();
    }
    return { entry, prices: this.prices };
  }
}

/** Also lets through what a bound on these prices must count, so that it stays true between reviews. */
export class PricedScreen implements Screen {
  private readonly counter: Counter<unknown>;

  constructor(
    readonly problem: Problem,
    readonly prices: Prices,
    private readonly group: { readonly replica: Screen | undefined; readonly elements: ElementStore<unknown> },
  ) {
    this.counter = new Counter(problem, prices);
  }

  mayStore(element: Element): boolean {
    const { replica, elements } = this.group;
    if (replica?.mayStore(element) !== false) return true;
    return elements.get(element.id) === undefined && this.counter.affectsBound(element);
  }

  turnsDownItems(): boolean {
    return false;
  }
}
