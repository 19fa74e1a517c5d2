import type { Element } from '../element.js';
import type { ElementStore } from './element-store.js';

/** Holds the stored elements to one pass over all current ones, so that a change that nobody reported is still followed. */
export class ReviewPass<Payload> {
  /** The stored ids that the pass has not yet shown as they are stored, with any other version that it has shown. */
  readonly unconfirmed = new Map<string, Element<Payload> | undefined>();

  constructor(private readonly store: ElementStore<Payload>) {
    for (const { id } of store.list()) this.unconfirmed.set(id, undefined);
  }

  see(element: Element<Payload>): void {
    if (!this.unconfirmed.has(element.id)) return;
    if (this.store.differsFromStored(element)) this.unconfirmed.set(element.id, element);
    else this.unconfirmed.delete(element.id);
  }
}
