import type { DemandEntry } from '../demand.js';
import type { Element } from '../element.js';
import { RecordError } from '../errors.js';
import { processGauge } from '../memory/watch.js';
import type { Objective } from '../objective.js';
import { isSameEntry } from '../state/demand-entries.js';
import { roomForSamples, Sample, type SavedSample } from './sample.js';
import { entryOfElement, sampleSizeOf } from './self.js';

/** Keeps the sample of an engine that is shown every element. The service, whose engines are not, keeps its own. */
export class Sampler<Payload> {
  readonly sample: Sample;
  /** True during a pass that only draws the sample, since guesses for the present one would be wasted. */
  isDrawing = false;
  /** What the running pass has shown, which makes up for changes that nobody reported. */
  private fresh: Sample | undefined;
  private readonly limitBytes = processGauge().limitBytes;

  /** `follow` is told of each id that has come to the sample, changed or gone. */
  constructor(
    private readonly objective: Objective<Payload>,
    saved: SavedSample | undefined,
    private readonly follow: (id: string) => void,
  ) {
    this.sample = this.create(saved ?? { level: 0, capacity: sampleSizeOf(objective)!, entries: [] });
  }

  /** An id that it holds keeps its first version, unless the element `replaces` it. */
  offer(element: Element<Payload>, { replaces = false } = {}): void {
    const { fresh, sample } = this;
    this.checkLength(element.payload as number[]);
    if (fresh) this.put(fresh, element, replaces);
    if (!this.isDrawing) this.tell(this.put(sample, element, replaces));
  }

  withdraw(id: string): void {
    this.fresh?.delete(id);
    this.tell(this.sample.delete(id));
  }

  beginPass({ isFirst }: { isFirst: boolean }): void {
    const { level, capacity, needsRefill } = this.sample;
    this.isDrawing = isFirst || needsRefill;
    this.fresh = this.create({ level: this.isDrawing ? 0 : level, capacity, entries: [] });
  }

  /** For a pass that has shown every current element. */
  endPass(): void {
    const { fresh, sample, isDrawing } = this;
    this.abandonPass();
    if (!fresh || (!isDrawing && isAlike(fresh, sample))) return;
    sample.capacity = fresh.capacity;
    this.tell(sample.refill(fresh.level, fresh.entries(), { isFull: isDrawing }));
  }

  abandonPass(): void {
    this.fresh = undefined;
    this.isDrawing = false;
  }

  save(): SavedSample {
    const { level, capacity } = this.sample;
    return { level, capacity, entries: this.sample.entries() };
  }

  private create(saved: SavedSample): Sample {
    const sample: Sample = new Sample(saved, (more) => this.hasRoom(sample, more));
    return sample;
  }

  private hasRoom({ size, dimensions = 1 }: Sample, more: number): boolean {
    return size + more <= roomForSamples(this.limitBytes, dimensions);
  }

  private checkLength({ length }: readonly number[]): void {
    const expected = this.sample.dimensions ?? this.fresh?.dimensions ?? length;
    if (length === expected) return;
    const message = `${this.objective.field} has length ${length}, but the elements before it have length ${expected}`;
    throw new RecordError('invalid-payload', message);
  }

  private put(sample: Sample, element: Element<Payload>, replaces: boolean): string[] {
    if (!sample.keeps(element.id) || (!replaces && sample.get(element.id))) return [];
    const moved = sample.set(entryOfElement(this.objective, element));
    return this.hasRoom(sample, 0) ? moved : moved.concat(sample.halve());
  }

  private tell(ids: readonly string[]): void {
    for (const id of ids) this.follow(id);
  }
}

function isAlike(fresh: Sample, sample: Sample): boolean {
  const isHeld = (entry: DemandEntry): boolean => {
    const held = sample.get(entry.id);
    return held !== undefined && isSameEntry(held, entry);
  };
  return fresh.level === sample.level && fresh.size === sample.size && fresh.entries().every(isHeld);
}
