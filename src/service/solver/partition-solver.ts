import { type Element, readElement } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import type { Context } from '../runtime/context.js';
import { DeadLetters, tooManyGroups } from '../topics/dead-letters.js';
import { FormatError } from '../runtime/errors.js';
import { type Candidate, decodeCandidate } from '../formats/candidate.js';
import { encodeEntry } from '../formats/changelog.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import { candidateInPlace } from '../formats/in-place.js';
import {
  addressed,
  type Batch,
  messageIn,
  type OutgoingRecord,
  type Position,
  type RecordCursor,
  type TransactionalWriter,
} from '../topics/log.js';
import { checkReadable, type SavedPartition, unreadableRecord } from '../follower/changelog-state.js';
import { GroupSolver } from './group-solver.js';
import { withSourceRecords } from './source-records.js';

/** The owner of one candidates partition, from its fencing to its first error. */
export class PartitionSolver {
  readonly groups = new Map<string, GroupSolver>();
  /** The groups that the next transaction will write. */
  private readonly unsaved = new Set<GroupSolver>();
  private offset: number;
  private savedOffset: number;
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
    this.offset = this.savedOffset = saved.progress.offset;
    this.fullAt = saved.progress.fullAt;
    this.deadLetters = new DeadLetters(context);
    for (const [name, group] of saved.groups) this.groups.set(name, new GroupSolver(context, name, partition, group));
  }

  get position(): Position {
    return { topic: this.context.topics.candidates.name, partition: this.partition, offset: this.offset };
  }

  get unsavedCandidates(): number {
    return this.offset - this.savedOffset;
  }

  get isUnsaved(): boolean {
    return this.unsavedCandidates > 0 || this.unsaved.size > 0;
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
    const { records } = batch;
    const { ownWrites, problem } = this.context;
    while (records.next()) {
      const own = ownWrites.candidates.take(this.partition, records);
      const candidate = own ?? candidateInPlace(records) ?? this.decode(records);
      const group = this.groups.get(candidate.group);
      if (group?.isLoaded === false) yield* group.load();
      try {
        const { id, weight, payload } = candidate.element;
        const element = own?.element ?? readElement(problem.objective, id, weight, payload);
        if (this.offer(group ?? this.admit(candidate.group, countGroups()), element)) this.counts.stored++;
        else this.counts.turnedDown++;
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        const { inputPartition: partition, inputOffset: offset } = candidate;
        const source = { topic: this.context.topics.input.name, partition, offset };
        this.letters.push({ message: records.record(), source, error });
      }
      yield;
    }
    this.offset = batch.nextOffset;
  }

  /**
   * Refreshes the groups that changed, and returns a function that commits all that is solved so far in one
   * transaction. Solving may go on while it runs. Unless it succeeds, this solver must be dropped.
   */
  *prepare(notes: readonly string[]): Generator<void, () => Promise<void>> {
    const { context, partition, offset, fullAt, counts, letters } = this;
    const { clock, events, settings, topics } = context;
    const records: OutgoingRecord[] = [];
    for (const group of this.unsaved) yield* group.save(records, notes);
    const progress = encodeEntry({ kind: 'progress', key: [], value: { offset, groups: this.groups.size, fullAt } });
    records.push(addressed(topics.changelog.name, partition, progress));
    // The changelog's offset is the one that counts. The group's is for tools that watch lag.
    const offsets =
      this.unsavedCandidates > 0 ? { group: settings.applicationId, positions: [this.position] } : undefined;
    this.unsaved.clear();
    this.savedOffset = offset;
    this.counts = { stored: 0, turnedDown: 0 };
    this.letters = [];

    return async () => {
      for (const letter of await withSourceRecords(context, letters)) records.push(this.deadLetters.recordOf(letter));
      const start = clock.now();
      await this.writer.commit(records, offsets);
      events.emit('committed', (clock.now() - start) / 1000);
      events.emit('solved', { ...counts, deadLettered: letters.length });
      this.deadLetters.report(letters);
    };
  }

  private decode(records: RecordCursor): Candidate {
    const { offset } = records;
    try {
      return decodeCandidate(messageIn(records).value);
    } catch (error) {
      throw error instanceof FormatError ? unreadableRecord({ ...this.position, offset }, error) : error;
    }
  }

  private offer(group: GroupSolver, element: Element): boolean {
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
