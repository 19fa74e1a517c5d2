import { MAX_DEMAND } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import { isHeldBack, isKeptAt, levelFor, referenceAt, shareAt } from './levels.js';
import { SAMPLE_SIZE } from './self.js';

/** About what one sampled element takes in all its copies, and the share of the memory that samples may have. */
const MEMORY = { bytesPerNumber: 64, bytesPerEntry: 600, share: 0.5 };

export interface SampleShape {
  /** It holds every current element that this level keeps. */
  readonly level: number;
  /** The most that it holds. */
  readonly capacity: number;
}

export interface SavedSample extends SampleShape {
  readonly entries: readonly DemandEntry[];
}

/** How many sampled elements with this many numbers each fit a process. */
export const roomForSamples = (limitBytes: number, dimensions: number): number =>
  (limitBytes * MEMORY.share) / (MEMORY.bytesPerEntry + MEMORY.bytesPerNumber * dimensions);

/**
 * The current elements with the lowest hashes of their ids. While that is all of them, each is a reference. After that
 * some are held back, to tell how well an answer serves the elements that the search never saw.
 */
export class Sample implements SampleShape {
  level: number;
  capacity: number;
  /** Of its points or vectors, once it has had one. */
  dimensions: number | undefined;
  /** Rises with each change. */
  version = 0;
  /** False while a refill would bring nothing new. */
  private mayLack = true;
  private readonly held = new Map<string, DemandEntry>();

  /** `hasRoom` says whether the memory allows so many more entries. */
  constructor(
    { level, capacity, entries }: SavedSample,
    private readonly hasRoom: (more: number) => boolean,
  ) {
    [this.level, this.capacity] = [level, capacity];
    for (const entry of entries) this.hold(entry);
  }

  get size(): number {
    return this.held.size;
  }

  /** True while it holds every current element. */
  get isWhole(): boolean {
    return this.level === 0;
  }

  /** About how many current elements there are. */
  get population(): number {
    return this.size / shareAt(this.level);
  }

  /** True if it is so far below its capacity that the elements should be read again. */
  get needsRefill(): boolean {
    return this.mayLack && !this.isWhole && this.size <= this.capacity / 2;
  }

  get canGrow(): boolean {
    return !this.isWhole && 2 * this.capacity <= this.most && this.hasRoom(2 * this.capacity - this.size);
  }

  keeps(id: string): boolean {
    return isKeptAt(this.level, id);
  }

  get(id: string): DemandEntry | undefined {
    return this.held.get(id);
  }

  /** Undefined unless the id is sampled, and not held back. */
  referenceOf(id: string): DemandEntry | undefined {
    const entry = this.held.get(id);
    return entry && referenceAt(this.level, entry);
  }

  references(): DemandEntry[] {
    return this.entries().flatMap((entry) => referenceAt(this.level, entry) ?? []);
  }

  heldBack(): DemandEntry[] {
    return this.entries().filter(({ id }) => isHeldBack(this.level, id));
  }

  entries(): DemandEntry[] {
    return [...this.held.values()];
  }

  // Each change returns the ids that may have come, gone, or taken another part.

  /** For an id that it `keeps`. */
  set(entry: DemandEntry): string[] {
    this.hold(entry);
    // Those that go come first, so that a demand at its limit has room.
    return [...this.fit(), entry.id];
  }

  delete(id: string): string[] {
    if (!this.held.delete(id)) return [];
    this.version++;
    this.mayLack = true;
    return [id];
  }

  /** Frees memory. */
  halve(): string[] {
    this.capacity = Math.max(SAMPLE_SIZE.least, Math.ceil(this.size / 2));
    return this.fit();
  }

  /** It then needs a refill. */
  grow(): void {
    this.capacity *= 2;
    this.mayLack = true;
  }

  /** Takes every current element that this level keeps, in place of what it holds. `isFull` if no lower level fits. */
  refill(level: number, entries: readonly DemandEntry[], { isFull = true } = {}): string[] {
    const former = [...this.held.keys()];
    this.held.clear();
    this.level = level;
    for (const entry of entries) this.hold(entry);
    this.version++;
    this.mayLack = !isFull;
    this.fit();
    return [...new Set([...former, ...this.held.keys()])];
  }

  private get most(): number {
    return Math.min(MAX_DEMAND.entries, Math.floor(MAX_DEMAND.numbers / (this.dimensions ?? 1)));
  }

  private hold(entry: DemandEntry): void {
    this.held.set(entry.id, entry);
    this.dimensions = (entry.point ?? entry.vector)!.length;
    this.version++;
  }

  private fit(): string[] {
    this.capacity = Math.min(this.capacity, this.most);
    if (this.size <= this.capacity) return [];
    const [ids, wasWhole] = [[...this.held.keys()], this.isWhole];
    this.level = levelFor(ids, this.capacity, this.level);
    const gone = ids.filter((id) => !this.keeps(id));
    for (const id of gone) this.held.delete(id);
    this.version++;
    return wasWhole ? ids : gone;
  }
}
