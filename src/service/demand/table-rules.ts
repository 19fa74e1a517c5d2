import { isDeepStrictEqual } from 'node:util';
import { tableOf } from '../../core/demand-table.js';
import { RecordError } from '../../core/errors.js';
import { ALL_GROUPS, demandEntryOf } from '../../records/demand/mapping.js';
import type { Source } from '../formats/changelog.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import type { DemandRow } from '../formats/demand.js';
import type { Context } from '../runtime/context.js';
import { partitionOf } from '../topics/partitioner.js';
import type { DemandChange } from './news.js';
import type { DemandState } from './state.js';

export interface TableOwner {
  readonly partition: number;
  /** Throws a RecordError if a row cannot be in this group. */
  checkGroup(group: string): void;
  /** Throws if the demand has grown too large. */
  checkSize(group: string): void;
  /** This id's entry has changed for the group, or for `ALL_GROUPS`. */
  changed(group: string, id: string): void;
  /** For a message that seemed good when it was read. The letter holds only its entry. */
  refuse(letter: DeadLetter): void;
}

/** Keeps one partition's rows to the messages that count. */
export class TableRules {
  /** No row is older. */
  oldest = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly state: DemandState,
    private readonly owner: TableOwner,
  ) {}

  apply({ decoded, source }: DemandChange): void {
    const { state } = this;
    if (decoded.kind === 'truncate') {
      state.truncations.add(source);
      this.removeAll((row) => state.truncations.removed(row));
    } else if (decoded.kind === 'element') {
      const { group, element } = decoded;
      if (this.isLatest(element.id, source)) this.upsert(group, demandEntryOf(element), source);
    } else if (decoded.kind !== 'turned-down' && decoded.id !== undefined && this.isLatest(decoded.id, source)) {
      this.end(decoded.id, decoded.kind === 'error' ? source : undefined);
    }
  }

  removeAll(isGone: (source: Source) => boolean): void {
    this.oldest = Infinity;
    for (const { entry, source } of this.state.rows) {
      if (isGone(source)) this.put(entry.id, undefined);
      else this.oldest = Math.min(this.oldest, source.timestamp);
    }
    this.state.forgetLetters(isGone);
  }

  private isLatest(id: string, source: Source): boolean {
    const { caveats, rows } = this.state;
    const known = rows.get(id)?.source ?? caveats.letterOf(id);
    if (known) caveats.noticeSplit(id, known.partition, source.partition);
    // The same message comes again when the topic is read under another goal.
    return !known || !this.context.demand!.rules.isLater(known, source);
  }

  private upsert(group: string, given: ReturnType<typeof demandEntryOf>, source: Source): void {
    const { context, owner, state } = this;
    const { clock, demand, problem, topics } = context;
    const isShared = group === ALL_GROUPS;
    const isOwn = isShared || partitionOf(Buffer.from(group), topics.candidates.partitions) === owner.partition;
    if (!isOwn || demand!.rules.endOf(source, state.truncations, clock.wallTime())) return this.end(given.id);
    try {
      if (!isShared) owner.checkGroup(group);
      const row = {
        group,
        entry: { ...tableOf(problem.objective).read(given), ...(given.fields && { fields: given.fields }) },
        source,
      };
      state.check(row);
      this.put(given.id, row);
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      const { partition, offset } = source;
      const message = { key: Buffer.from(given.id), value: Buffer.from(JSON.stringify(given)) };
      if (!isShared || owner.partition === 0)
        owner.refuse({ message, source: { topic: demand!.topic.name, partition, offset }, error });
      this.end(given.id, source);
    }
  }

  /** An unusable record still ends the version before it. An answer may be `met` without the row, so solutions name it. */
  private end(id: string, unusable?: Source): void {
    const { caveats, rows } = this.state;
    if (unusable) caveats.addUnusable(id, unusable, { isChosen: false });
    else caveats.mend(id);
    if (rows.get(id)) this.put(id, undefined);
  }

  private put(id: string, row: DemandRow | undefined): void {
    const { state } = this;
    const former = state.rows.get(id);
    state.set(id, row);
    if (row) {
      state.caveats.mend(id);
      this.oldest = Math.min(this.oldest, row.source.timestamp);
      this.owner.checkSize(row.group);
    }
    if (former?.group === row?.group && isDeepStrictEqual(former?.entry, row?.entry)) return;
    if (former && former.group !== row?.group) this.owner.changed(former.group, id);
    if (row) this.owner.changed(row.group, id);
  }
}
