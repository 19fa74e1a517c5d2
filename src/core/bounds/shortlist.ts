import type { Element } from '../element.js';

interface Entry<Payload> {
  readonly element: Element<Payload>;
  readonly shortfall: number;
  readonly items: readonly (string | number)[] | undefined;
}

/** The elements whose price most exceeds, or least falls short of, a bargain's: a few for each item. */
export class Shortlist<Payload> {
  private entries = new Map<string, Entry<Payload>>();

  /** `slack` is the most shortfall that gets in. It falls once the list is full. */
  constructor(
    private readonly limits: { readonly count: number; readonly perItem: number },
    public slack: number,
  ) {}

  add(element: Element<Payload>, shortfall: number, items: Entry<Payload>['items']): void {
    if (this.entries.has(element.id)) return;
    this.entries.set(element.id, { element, shortfall, items });
    if (this.entries.size >= 3 * this.limits.count) this.trim();
  }

  has(id: string): boolean {
    return this.entries.has(id);
  }

  delete(id: string): void {
    this.entries.delete(id);
  }

  /** Best first. */
  list(): Element<Payload>[] {
    this.trim();
    return Array.from(this.entries.values(), ({ element }) => element);
  }

  private trim(): void {
    const { count, perItem } = this.limits;
    const ranked = [...this.entries.values()].sort((a, b) => a.shortfall - b.shortfall);
    const rivals = new Map<string | number, number>();
    this.entries = new Map();
    for (const entry of ranked) {
      if (entry.items?.every((item) => (rivals.get(item) ?? 0) >= perItem)) continue;
      for (const item of entry.items ?? []) rivals.set(item, (rivals.get(item) ?? 0) + 1);
      if (this.entries.set(entry.element.id, entry).size < count) continue;
      this.slack = entry.shortfall;
      return;
    }
  }
}
