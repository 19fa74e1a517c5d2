import { isSameVersion, totalWeight, type Element } from '../element.js';
import type { StoredElement } from './types.js';

/** An element costs about this much, with its places in the sets, and so much for each character of its JSON. */
const BYTES = { each: 300, perCharacter: 4 };
const SAMPLED = 8;

/** Every stored element once, in order of arrival. */
export class ElementStore<Payload = unknown> {
  private readonly byId = new Map<string, StoredElement<Payload>>();
  private knownWeight: number | undefined = 0;
  private changes: { added: Map<string, StoredElement<Payload>>; removed: Set<string> } | undefined;

  get size(): number {
    return this.byId.size;
  }

  /** Summed afresh after a removal, since subtracting would leave rounding error that a restore lacks. */
  get weight(): number {
    return (this.knownWeight ??= totalWeight(this.byId.values()));
  }

  /** From a sample, so only good for telling large stores from small ones. */
  get roughBytes(): number {
    let [count, characters] = [0, 0];
    for (const { id, payload } of this.byId.values()) {
      characters += id.length + JSON.stringify(payload).length;
      if (++count === SAMPLED) break;
    }
    return this.size * (BYTES.each + (BYTES.perCharacter * characters) / Math.max(1, count));
  }

  get(id: string): StoredElement<Payload> | undefined {
    return this.byId.get(id);
  }

  get oldest(): StoredElement<Payload> | undefined {
    return this.byId.values().next().value;
  }

  list(): StoredElement<Payload>[] {
    return [...this.byId.values()];
  }

  add(element: StoredElement<Payload>): void {
    this.byId.set(element.id, element);
    this.changes?.added.set(element.id, element);
    if (this.knownWeight !== undefined) this.knownWeight += element.weight;
  }

  remove(id: string): void {
    this.byId.delete(id);
    this.knownWeight = undefined;
    if (this.changes && !this.changes.added.delete(id)) this.changes.removed.add(id);
  }

  /** Puts another element in the place of the stored one with its id. */
  rewrite(element: StoredElement<Payload>): void {
    if (this.changes?.added.has(element.id) === false) this.changes.removed.add(element.id);
    this.byId.set(element.id, element);
    this.changes?.added.set(element.id, element);
  }

  /**
   * For a screen: whether an element with a stored id could ever matter, or undefined for a new id. The stored one
   * may be dropped later, and then another weight or payload would get its turn.
   */
  differsFromStored(element: Element<Payload>): boolean | undefined {
    const stored = this.byId.get(element.id);
    if (stored === undefined) return undefined;
    return !isSameVersion(stored, element);
  }

  /** Those of `known` that are not stored count as removed. */
  trackChanges(known: readonly Element<Payload>[] = []): void {
    const removed = known.filter(({ id }) => !this.byId.has(id)).map(({ id }) => id);
    this.changes = { added: new Map(), removed: new Set(removed) };
  }

  takeChanges(): { added: StoredElement<Payload>[]; removed: string[] } {
    if (this.changes === undefined) throw new Error('takeChanges needs the trackChanges option');
    const { added, removed } = this.changes;
    this.trackChanges();
    return { added: [...added.values()].sort((a, b) => a.order - b.order), removed: [...removed] };
  }
}

/** A store, without the means to change its elements. */
export type StoreView<Payload> = Omit<ElementStore<Payload>, 'add' | 'remove' | 'rewrite'>;
