import { RecordError } from '../../core/errors.js';
import { entryOfElement } from '../../core/sample/self.js';
import type { DemandChange, Refill } from '../demand/news.js';
import type { DemandState } from '../demand/state.js';
import type { TableOwner } from '../demand/table-rules.js';
import type { Source } from '../formats/changelog.js';
import type { DemandRow } from '../formats/demand.js';
import type { Context } from '../runtime/context.js';
import { partitionOf } from '../topics/partitioner.js';
import type { Samples } from './samples.js';

/** Keeps one partition's rows to a sample of the input's records that count. The screens make the dead letters. */
export class SampleRules {
  /** No row is older. */
  oldest = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly state: DemandState,
    private readonly samples: Samples,
    private readonly owner: Pick<TableOwner, 'partition' | 'checkGroup' | 'changed'>,
  ) {}

  apply({ decoded, source }: DemandChange): void {
    const { context, state } = this;
    const { rules } = context;
    if (decoded.kind === 'truncate') {
      state.truncations.add(source);
      return this.removeAll((row) => state.truncations.removed(row));
    }
    if (decoded.kind === 'turned-down') return;
    const key = decoded.kind === 'element' ? rules.keyOf(decoded.group, decoded.element.id) : decoded.id;
    const former = key === undefined ? undefined : state.rows.get(key);
    if (former && !rules.replaces(source, former.source)) return;
    if (decoded.kind !== 'element') return former && this.remove(former);
    const { group, element } = decoded;
    const row = { key, group, entry: entryOfElement(context.problem.objective, element), source };
    const isKept = this.counts(row) && this.samples.of(group).keeps(element.id);
    if (former && !(isKept && former.group === group)) this.remove(former);
    if (!isKept) return;
    this.write(row);
    this.follow(group, this.samples.of(group).set(row.entry));
    const largest = this.samples.toHalve(group);
    if (largest !== undefined) this.follow(largest, this.samples.of(largest).halve());
  }

  removeAll(isGone: (source: Source) => boolean): void {
    this.oldest = Infinity;
    for (const row of this.state.rows) {
      if (isGone(row.source)) this.remove(row);
      else this.oldest = Math.min(this.oldest, row.source.timestamp);
    }
  }

  /** Takes what a new reading of the input has found for a group, if that is its own. */
  refill({ group, level, isFull, rows }: Refill): void {
    if (!this.isOwn(group)) return;
    const counting = rows.filter((row) => this.counts(row));
    for (const row of counting) if (this.state.rows.get(row.key!)?.entry !== row.entry) this.write(row);
    const entries = counting.map(({ entry }) => entry);
    this.follow(group, this.samples.of(group).refill(level, entries, { isFull }));
  }

  private isOwn(group: string): boolean {
    return partitionOf(Buffer.from(group), this.context.topics.candidates.partitions) === this.owner.partition;
  }

  private counts(row: DemandRow): boolean {
    const { context, state } = this;
    if (!this.isOwn(row.group) || context.rules.endOf(row.source, state.truncations, context.clock.wallTime()))
      return false;
    try {
      this.owner.checkGroup(row.group);
      state.check(row);
      return true;
    } catch (error) {
      if (error instanceof RecordError) return false;
      throw error;
    }
  }

  private write(row: DemandRow): void {
    this.state.set(row.key!, row);
    this.oldest = Math.min(this.oldest, row.source.timestamp);
  }

  private remove({ group, entry }: DemandRow): void {
    this.follow(group, this.samples.of(group).delete(entry.id));
  }

  /** For the ids that a change to the group's sample has moved. */
  private follow(group: string, ids: readonly string[]): void {
    const { samples, state } = this;
    if (samples.noteShapes([group])) state.isUnsaved = true;
    for (const id of ids) {
      const key = this.context.rules.keyOf(group, id);
      if (!samples.of(group).get(id) && state.rows.get(key)?.group === group) state.set(key, undefined);
      this.owner.changed(group, id);
    }
  }
}
