import { readElement } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import type { Context } from '../context.js';
import { DeadLetters, tooManyGroups } from '../dead-letters.js';
import { FormatError } from '../errors.js';
import { type Candidate, decodeCandidate } from '../formats/candidate.js';
import { encodeEntry } from '../formats/changelog.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import type { Batch, LogRecord, OutgoingRecord, Position, TransactionalWriter } from '../log.js';
import { checkReadable, type SavedPartition, unreadableRecord } from '../state/changelog-state.js';
import { GroupSolver } from './group-solver.js';
import { withOriginals } from './originals.js';

/** The owner of one candidates partition, from its fencing to its first error. */
export class PartitionSolver {
  readonly groups = new Map<string, GroupSolver>();
  /** The groups that the next transaction will write. */
  private readonly unsaved = new Set<GroupSolver>();
  private offset: number;
  private committedOffset: number;
  private fullAt: number | null;
  private counts = { stored: 0, turnedDown: 0 };
  private letters: DeadLetter[] = [];
  private readonly deadLetters: DeadLetters;

  constructor(
    private readonly context: Context,
    readonly partition: number,
    private readonly writer: TransactionalWriter,
    saved: SavedPartition,
  ) {
    this.offset = this.committedOffset = saved.progress.offset;
    this.fullAt = saved.progress.fullAt;
    this.deadLetters = new DeadLetters(context);
    for (const [name, group] of saved.groups) this.groups.set(name, new GroupSolver(context, name, partition, group));
  }

  get position(): Position {
    return { topic: this.context.topics.candidates.name, partition: this.partition, offset: this.offset };
  }

  get uncommittedCandidates(): number {
    return this.offset - this.committedOffset;
  }

  get isUnsaved(): boolean {
    return this.uncommittedCandidates > 0 || this.unsaved.size > 0;
  }

  /** To be called after anything that may have changed the group. */
  notice(group: GroupSolver): void {
    if (group.isUnsaved) this.unsaved.add(group);
  }

  publishAgain(name: string): void {
    const group = this.groups.get(name)!;
    group.publishAgain();
    this.notice(group);
  }

  /** Yields after each candidate. `countGroups` gives the number of groups in all partitions. */
  *solve(batch: Batch, countGroups: () => number): Generator<void> {
    checkReadable(batch);
    while (batch.records.next()) {
      const record = batch.records.record();
      const candidate = this.decode(record);
      yield* this.groups.get(candidate.group)?.load() ?? [];
      try {
        this.counts[this.offer(candidate, countGroups) ? 'stored' : 'turnedDown']++;
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        const { inputPartition: partition, inputOffset: offset } = candidate;
        const source = { topic: this.context.topics.input.name, partition, offset };
        this.letters.push({ message: record, source, error });
      }
      yield;
    }
    this.offset = batch.nextOffset;
  }

  /** Refreshes the groups that changed, and returns their changelog records and solutions. */
  *prepare(notes: readonly string[]): Generator<void, OutgoingRecord[]> {
    const records: OutgoingRecord[] = [];
    for (const group of this.unsaved) yield* group.save(records, notes);
    this.unsaved.clear();
    return records;
  }

  /** One transaction holds the prepared records, the dead letters and the offset. */
  async commit(records: OutgoingRecord[]): Promise<void> {
    const { context, partition, offset, fullAt } = this;
    const { clock, events, settings, topics } = context;
    const letters = await withOriginals(context, this.letters);
    for (const letter of letters) records.push(this.deadLetters.recordOf(letter));
    const progress = encodeEntry({ kind: 'progress', key: [], value: { offset, groups: this.groups.size, fullAt } });
    records.push({ topic: topics.changelog.name, partition, ...progress });
    // The changelog's offset is the one that counts. The group's is for tools that watch lag.
    const offsets = { group: settings.applicationId, positions: [this.position] };

    const start = clock.now();
    await this.writer.commit(records, this.uncommittedCandidates > 0 ? offsets : undefined);
    events.emit('committed', (clock.now() - start) / 1000);
    events.emit('solved', { ...this.counts, deadLettered: letters.length });
    this.deadLetters.report(letters);
    this.committedOffset = offset;
    this.counts = { stored: 0, turnedDown: 0 };
    this.letters = [];
  }

  private decode({ value, offset }: LogRecord): Candidate {
    try {
      return decodeCandidate(value);
    } catch (error) {
      throw error instanceof FormatError ? unreadableRecord({ ...this.position, offset }, error) : error;
    }
  }

  private offer({ group: name, element: { id, weight, payload } }: Candidate, countGroups: () => number): boolean {
    const element = readElement(this.context.problem.objective, id, weight, payload);
    const group = this.groups.get(name) ?? this.admit(name, countGroups());
    try {
      return group.offer(element);
    } finally {
      this.notice(group);
    }
  }

  private admit(name: string, groupCount: number): GroupSolver {
    const { maxGroups } = this.context.settings.service;
    if (groupCount >= maxGroups || (this.fullAt ?? 0) >= maxGroups) {
      this.fullAt = maxGroups;
      throw tooManyGroups(name, maxGroups);
    }
    const group = new GroupSolver(this.context, name, this.partition);
    this.groups.set(name, group);
    this.fullAt = null;
    return group;
  }
}
