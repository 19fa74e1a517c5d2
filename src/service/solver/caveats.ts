import type { SavedCaveats, Source } from '../formats/changelog.js';
import { splitNote } from './notes.js';

/** The names go in the group's header and in every solution. Chosen rows get most of the room. */
const MOST_CHARACTERS = { chosen: 8000, other: 2000 };
/** About what an id's message adds to the header. */
const SOURCE_CHARACTERS = 40;

/** What has gone wrong with a table's rows, which its solutions must say. */
export class Caveats {
  /** By id, the dead letter that has taken a stored row's place. */
  private readonly unusable: Map<string, Source>;
  private hasMoreUnusable: boolean;
  private split: SavedCaveats['split'];

  constructor(
    saved?: SavedCaveats,
    private readonly role: 'input' | 'demand' = 'input',
  ) {
    this.unusable = new Map(saved?.unusable);
    this.hasMoreUnusable = saved?.hasMoreUnusable ?? false;
    this.split = saved?.split;
  }

  get saved(): SavedCaveats | undefined {
    const { unusable, hasMoreUnusable, split } = this;
    return unusable.size > 0 || split ? { unusable: [...unusable], hasMoreUnusable, split } : undefined;
  }

  get notes(): string[] {
    const { role, unusable, split } = this;
    const names = [...unusable.keys()].map((id) => JSON.stringify(id)).join(', ');
    const missing =
      `These rows ${role === 'demand' ? 'of the demand ' : ''}are missing, because the last update of each is a dead letter: ${names}` +
      `${this.hasMoreUnusable ? ' and others' : ''}. The dead-letter topic gives the reasons.`;
    return [...(unusable.size > 0 ? [missing] : []), ...(split ? [splitNote(split.id, split.partitions, role)] : [])];
  }

  /** The dead letter that stands in this row's place, if one does. */
  letterOf(id: string): Source | undefined {
    return this.unusable.get(id);
  }

  addUnusable(id: string, source: Source, { isChosen }: { isChosen: boolean }): void {
    let used = 0;
    for (const name of this.unusable.keys()) used += name.length + SOURCE_CHARACTERS;
    const hasRoom = used === 0 || used + id.length <= MOST_CHARACTERS[isChosen ? 'chosen' : 'other'];
    const { partition, offset, timestamp } = source;
    if (hasRoom || this.unusable.has(id)) this.unusable.set(id, { partition, offset, timestamp });
    else this.hasMoreUnusable = true;
  }

  /** The row was mended or deleted. True if it was missing. */
  mend(id: string): boolean {
    const wasMissing = this.unusable.delete(id);
    // The others cannot be followed, so they count as mended with the last that can.
    if (this.unusable.size === 0) this.hasMoreUnusable = false;
    return wasMissing;
  }

  /** Forgets the dead letters that no longer count. True if there was one. */
  forget(isGone: (source: Source) => boolean): boolean {
    return [...this.unusable].filter(([id, source]) => isGone(source) && this.mend(id)).length > 0;
  }

  /** For two records of one id. True if they are the first to be in two partitions. */
  noticeSplit(id: string, one: number, other: number): boolean {
    if (this.split || one === other) return false;
    this.split = { id, partitions: [Math.min(one, other), Math.max(one, other)] };
    return true;
  }
}
