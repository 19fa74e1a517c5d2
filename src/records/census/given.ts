import type { Element } from '../../core/element.js';
import { counted, listed, printable } from '../../core/wording.js';

/** Looks out for elements with the id of a given record, which are not chosen. That is a slip if the two differ. */
export class GivenIds {
  private readonly given: Map<string, Element>;
  private readonly unlike = new Set<string>();

  constructor(given: readonly Element[]) {
    this.given = new Map(given.map((element) => [element.id, element]));
  }

  see({ id, payload }: Element): void {
    const twin = this.given.get(id);
    if (twin && JSON.stringify(twin.payload) !== JSON.stringify(payload)) this.unlike.add(id);
  }

  *notes(): Iterable<string> {
    const ids = [...this.unlike];
    if (ids.length === 0) return;
    const slip = `a given record has the id of a different element, which then cannot be chosen`;
    yield `${slip} (${counted(ids.length, 'id')}: ${listed(ids, printable, 5)}); if they are not the same, give them other ids`;
  }
}
