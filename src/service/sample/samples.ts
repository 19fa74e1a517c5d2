import { roomForSamples, Sample, type SampleShape } from '../../core/sample/sample.js';
import { SAMPLE_SIZE, sampleSizeOf } from '../../core/sample/self.js';
import type { DemandRows } from '../demand/rows.js';
import type { Context } from '../runtime/context.js';

/** The samples of one partition's groups, whose entries are its rows of demand. */
export class Samples {
  private readonly byGroup = new Map<string, Sample>();
  /** Only these can need a refill, grow, or have a shape to save. */
  private readonly partial = new Map<string, Sample>();
  private readonly usual: SampleShape;

  /** `rowsElsewhere` counts the other partitions' rows, of which every member has a copy. */
  constructor(
    private readonly context: Context,
    private readonly rows: DemandRows,
    private readonly rowsElsewhere: () => number,
  ) {
    this.usual = { level: 0, capacity: sampleSizeOf(context.problem.objective)! };
    for (const group of rows.shapes.keys()) this.partial.set(group, this.of(group));
  }

  of(group: string): Sample {
    const { byGroup, rows } = this;
    let sample = byGroup.get(group);
    if (sample) return sample;
    const saved = { ...(rows.shapes.get(group) ?? this.usual), entries: rows.entriesOf(group) };
    byGroup.set(group, (sample = new Sample(saved, (more) => this.hasRoom(sample!, more))));
    return sample;
  }

  /** For a freed group. A shape that has moved is saved, and stays. */
  forget(group: string): void {
    if (!this.partial.has(group)) this.byGroup.delete(group);
  }

  /** The groups whose samples need a refill, with their shapes. */
  get drained(): [string, SampleShape][] {
    return [...this.partial].filter(([, sample]) => sample.needsRefill);
  }

  /** The group whose sample is to be halved, if this one's has outgrown the memory. */
  toHalve(group: string): string | undefined {
    const sample = this.of(group);
    // A partition with less than its part does not pay for the others.
    const isModest = this.rows.size <= this.roomFor(sample) / this.context.topics.candidates.partitions;
    if (isModest || this.hasRoom(sample, 0)) return undefined;
    let largest = group;
    for (const [name, { size }] of this.byGroup) if (size > this.of(largest).size) largest = name;
    return this.of(largest).size > SAMPLE_SIZE.least ? largest : undefined;
  }

  /** Has the rows follow these groups' shapes, by default those that an engine may have grown. True if any moved. */
  noteShapes(groups: Iterable<string> = this.partial.keys()): boolean {
    let hasMoved = false;
    for (const group of groups) {
      const sample = this.of(group);
      const { level, capacity } = sample;
      const former = this.rows.shapes.get(group) ?? this.usual;
      if (level === former.level && capacity === former.capacity) continue;
      this.rows.setShape(group, { level, capacity });
      this.partial.set(group, sample);
      hasMoved = true;
    }
    return hasMoved;
  }

  private roomFor({ dimensions = 1 }: Sample): number {
    return roomForSamples(this.context.memory.gauge.limitBytes, dimensions);
  }

  private hasRoom(sample: Sample, more: number): boolean {
    return this.rows.size + this.rowsElsewhere() + more <= this.roomFor(sample);
  }
}
