import type { Source } from '../formats/changelog.js';

/** In a table or a window: the input message of each stored element. */
export class Sources {
  /** The ids whose sources have not been written. */
  readonly unsaved = new Set<string>();
  /** No source is older. */
  oldest = Infinity;

  constructor(private readonly byId = new Map<string, Source>()) {
    this.findOldest();
  }

  get(id: string): Source | undefined {
    return this.byId.get(id);
  }

  set(id: string, source: Source): void {
    this.byId.set(id, source);
    this.unsaved.add(id);
    this.oldest = Math.min(this.oldest, source.timestamp);
  }

  delete(id: string): void {
    this.byId.delete(id);
  }

  /** Removes the sources that `isGone` picks, and returns their ids. */
  take(isGone: (source: Source) => boolean): string[] {
    const ids: string[] = [];
    for (const [id, source] of this.byId) if (isGone(source)) ids.push(id);
    for (const id of ids) this.byId.delete(id);
    this.findOldest();
    return ids;
  }

  private findOldest(): void {
    this.oldest = Infinity;
    for (const { timestamp } of this.byId.values()) this.oldest = Math.min(this.oldest, timestamp);
  }
}
