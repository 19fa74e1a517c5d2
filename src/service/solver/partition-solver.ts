import { readElement } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { fingerprintDifferences } from '../../core/state/fingerprint.js';
import { groupsOf } from '../../objectives/by-group.js';
import { correctionOf, type Correction } from '../corrections.js';
import type { DemandNews } from '../demand/news.js';
import { withoutFileSettings } from '../demand/file-settings.js';
import { PartitionDemand } from '../demand/partition-demand.js';
import type { Follower } from '../follower/follower.js';
import type { SavedGroup } from '../follower/group-state.js';
import { manifestOf } from '../follower/manifest.js';
import { annexedMessageIn } from '../formats/annex.js';
import { goalOf, problemUnder } from '../goal.js';
import { keepsRows } from '../options.js';
import type { PartitionTables } from '../tables/partition-tables.js';
import { partitionOf } from '../topics/partitioner.js';
import { Truncations } from '../truncations.js';
import type { Publishing } from './group-records.js';
import { Tally } from './tally.js';
import type { Context } from '../runtime/context.js';
import { DeadLetters, noRoomForGroup, tooManyGroups } from '../topics/dead-letters.js';
import { FormatError } from '../runtime/errors.js';
import { type Candidate, candidateIn, sourceOf, type Signal } from '../formats/candidate.js';
import { type ChangelogEntry, encodeEntry, type Goal, type Manifest } from '../formats/changelog.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import { candidateInPlace } from '../formats/in-place.js';
import {
  addressed,
  type Batch,
  type OutgoingRecord,
  type Position,
  type RecordCursor,
  type TransactionalWriter,
} from '../topics/log.js';
import { checkReadable, type SavedPartition, unreadableRecord } from '../follower/changelog-state.js';
import type { LoadedGroups } from '../memory/loaded-groups.js';
import { GroupSolver } from './group-solver.js';
import { Horizon } from './horizon.js';
import { Renewals } from './renewals.js';
import { withSourceRecords } from './source-records.js';
import { TransactionSize } from './transaction-size.js';

const LEAST_TIMER_MS = 50;
/** The demand can be read faster than it is written, and no transaction must outgrow its timeout. */
const MOST_DEMAND_ROWS = 20_000;

/** Why the solving of a batch has stopped. Short of its end, it goes on with the next call. */
export type Stop = 'end' | 'quota' | 'memory' | 'claim' | 'files';

/** The owner of one candidates partition, from its fencing to its first error. */
export class PartitionSolver {
  readonly groups = new Map<string, GroupSolver>();
  readonly demand: PartitionDemand | undefined;
  goal: Goal | undefined;
  /** Until the next transaction, it may hold this many groups. */
  claim = 0;
  /** The claim that the next transaction will write. */
  newClaim = 0;
  private hasSavedClaim: boolean;
  /** The candidate that waits for a claim, or the goal that waits for its files, on which the batch's cursor rests. */
  private waiting: Candidate | Signal | undefined;
  private problem: Problem;
  private readonly truncations = new Truncations();
  /** What the next transaction will write, besides groups and progress. */
  private entries: ChangelogEntry[] = [];
  /** No group has anything to do at a time before this. */
  private dueAt = -Infinity;
  /** The groups that the next transaction will write. */
  private readonly unsaved = new Set<GroupSolver>();
  private offset: number;
  private savedOffset: number;
  private fullAt: number | null;
  private readonly tally = new Tally();
  private letters: DeadLetter[] = [];
  private readonly deadLetters: DeadLetters;
  private readonly size: TransactionSize;
  private readonly correct: Correction | undefined;
  private readonly horizon: Horizon;
  private readonly renewals: Renewals;
  /** Undefined unless it writes the chosen or the assignments topic. */
  private readonly keepsRows: boolean | undefined;
  private savedKeepsRows: boolean | undefined;

  constructor(
    private readonly context: Context,
    readonly partition: number,
    private readonly writer: TransactionalWriter,
    private readonly loaded: LoadedGroups,
    saved: SavedPartition,
    problem: Problem,
    private readonly follower: Pick<Follower, 'state' | 'solutions'>,
    private readonly tables: PartitionTables | undefined,
  ) {
    this.goal = saved.goal;
    this.problem = saved.goal ? problemUnder(saved.goal, problem) : problem;
    for (const truncate of saved.truncations) this.truncations.add(truncate);
    this.offset = this.savedOffset = saved.progress.offset;
    this.hasSavedClaim = (saved.progress.fullAt ?? 0) < 0;
    this.fullAt = this.hasSavedClaim ? null : saved.progress.fullAt;
    this.deadLetters = new DeadLetters(context);
    this.size = new TransactionSize(context.log.quota);
    this.correct = correctionOf(context);
    this.demand = context.demand && new PartitionDemand(context, this, follower.state, saved.demand);
    this.horizon = new Horizon(follower.state, partition, this.demand?.state);
    this.horizon.offset = this.offset;
    this.renewals = new Renewals(context.clock, this.horizon);
    for (const [name, group] of saved.groups) this.groups.set(name, this.createGroup(name, group));
    this.keepsRows = tables && keepsRows(context.settings);
    this.savedKeepsRows = saved.progress.keepsRows;
    this.followTableSettings(saved);
    this.demand?.checkSize();
  }

  get position(): Position {
    return { topic: this.context.topics.candidates.name, partition: this.partition, offset: this.offset };
  }

  get unsavedCandidates(): number {
    return this.offset - this.savedOffset;
  }

  get isUnsaved(): boolean {
    if (this.unsavedCandidates + this.unsaved.size + this.entries.length + this.newClaim > 0) return true;
    if (this.hasSavedClaim || this.demand?.state.isUnsaved || this.keepsRows !== this.savedKeepsRows) return true;
    return this.tables?.isSweepDue(this.groups, this.horizon) ?? false;
  }

  /** True if there is no room for more in the next transaction, mostly for a quota. */
  get isFull(): boolean {
    const rows = this.demand?.unsavedRecords ?? 0;
    return rows >= MOST_DEMAND_ROWS || (this.unsavedCandidates + rows > 0 && this.size.isFull(this.unsaved.size));
  }

  /** For state that an earlier release misread. The next transaction holds all of it, and moves it to format 2. */
  migrate(): void {
    const { context, partition } = this;
    this.goal ??= goalOf(this.problem);
    this.entries.push(
      { kind: 'manifest', key: [], value: manifestOf(context) },
      { kind: 'goal', key: [], value: this.goal },
    );
    for (const group of this.groups.values()) {
      group.onceLoaded(() => group.migrate(this.correct));
      this.notice(group);
    }
    context.logger.info(
      { partition },
      'an earlier release misread these settings, so its state is corrected and reviewed',
    );
  }

  /** The manifest follows its solver's order of references, which prices go by. */
  describeFiles(manifest: Manifest, { isReordered }: { isReordered: boolean }): void {
    this.entries.push({ kind: 'manifest', key: [], value: manifest });
    for (const group of isReordered ? this.groups.values() : []) {
      group.onceLoaded(() => group.dropProof());
      this.notice(group);
    }
  }

  /** After the stop `files`. */
  get awaitedGoal(): Goal {
    return this.waiting as Goal;
  }

  /** Takes a goal unless it is an old one. `own` is this member's problem, with the goal's files if those are others. */
  *adopt({ revision, settings }: Goal, own = this.problem): Generator<void, void> {
    if (!this.isNew(revision)) return;
    const differences = fingerprintDifferences(goalOf(this.problem).settings, withoutFileSettings(settings));
    if (settings.files !== this.goal?.settings.files) differences.push('the files have changed');
    this.goal = { revision, settings };
    const problem = (this.problem = problemUnder(this.goal, own));
    this.entries.push({ kind: 'goal', key: [], value: this.goal });
    if (differences.length === 0) return;
    this.context.logger.info({ partition: this.partition }, `revision ${revision}: ${differences.join('; ')}`);
    for (const group of this.groups.values()) {
      group.onceLoaded(() => group.revise(problem));
      this.notice(group);
      yield;
    }
    this.admitGroupsWithDemand();
  }

  /** A group with a demand has a solution before it has an element, or nobody would hear that it is short. */
  admitGroupsWithDemand(): void {
    const { partitions } = this.context.topics.candidates;
    for (const name of this.demand?.groups ?? groupsOf(this.problem.objective)?.keys() ?? []) {
      if (this.groups.has(name) || partitionOf(Buffer.from(name), partitions) !== this.partition) continue;
      this.notice(this.addGroup(name));
    }
  }

  *followDemand(news: DemandNews): Generator<void> {
    const { state } = this.demand!;
    const before = state.unsavedBytes;
    yield* this.demand!.take(news);
    this.size.add(state.unsavedBytes - before);
    this.admitGroupsWithDemand();
    this.dueAt = Math.min(this.dueAt, this.demand!.dueAt);
  }

  /** To be called after anything that may have changed the group. */
  notice(group: GroupSolver): void {
    if (group.isUnsaved) this.unsaved.add(group);
    this.dueAt = Math.min(this.dueAt, group.dueAt);
    this.loaded.touch(group);
  }

  /** Has the solutions published that the watermarks have made stable. */
  followWatermarks(): void {
    const { groups, renewals } = this;
    if (this.horizon.advance(this.offset)) {
      renewals.owe();
      for (const group of groups.values()) {
        group.followHorizon();
        if (group.isUnsaved) this.unsaved.add(group);
        this.dueAt = Math.min(this.dueAt, group.dueAt);
      }
    }
    for (const group of renewals.take(groups.values())) {
      group.publishAgain();
      this.unsaved.add(group);
    }
  }

  /** How long until there is something to do, though no candidate comes. */
  get wakeIn(): number {
    return Math.min(this.dueAt, this.renewals.dueAt) - this.context.clock.now();
  }

  /** How long until an element expires, or a group's new epoch is due. */
  get dueIn(): number {
    return this.dueAt - this.context.clock.now();
  }

  *doWhatIsDue(): Generator<void, void> {
    this.demand?.expire();
    this.dueAt = this.demand?.dueAt ?? Infinity;
    for (const group of this.groups.values()) {
      if (this.loaded.isCrowded) return void (this.dueAt = -Infinity);
      const isDue = group.dueAt <= this.context.clock.now();
      if (isDue) yield* group.doWhatIsDue();
      if (isDue) this.notice(group);
      else this.dueAt = Math.min(this.dueAt, group.dueAt);
    }
    // Elements of a window expire all the time, and each look goes through every group.
    this.dueAt = Math.max(this.dueAt, this.context.clock.now() + LEAST_TIMER_MS);
  }

  publishAgain(name: string): void {
    const group = this.groups.get(name)!;
    group.publishAgain();
    this.notice(group);
  }

  shed(name: string, keptShare: number): void {
    const group = this.groups.get(name)!;
    group.shed(keptShare);
    this.notice(group);
  }

  /** Yields after each candidate. `verdict` is on one more group. */
  *solve(batch: Batch, verdict: () => 'admit' | 'full' | 'claim'): Generator<void, Stop> {
    checkReadable(batch);
    const { records } = batch;
    const { memory, ownWrites } = this.context;
    for (; ; this.offset = records.offset + 1) {
      if (!this.waiting && this.isFull) return 'quota';
      if (!this.waiting && (memory.isShort || this.loaded.isCrowded)) return 'memory';
      if (!this.waiting && !records.next()) break;
      const own = this.waiting ? undefined : ownWrites.candidates.take(this.partition, records);
      const candidate = this.waiting ?? own ?? this.decode(records);
      this.waiting = undefined;
      if (
        candidate.kind === 'Goal' &&
        this.isNew(candidate.revision) &&
        candidate.settings.files !== this.goal?.settings.files
      ) {
        this.waiting = candidate;
        return 'files';
      }
      if (candidate.kind) {
        yield* this.obey(candidate);
        continue;
      }
      let group = this.groups.get(candidate.group);
      const answer = group || this.isAtCap ? undefined : verdict();
      if (answer === 'claim') {
        this.waiting = candidate;
        return 'claim';
      }
      if (group?.isLoaded === false) yield* group.load();
      try {
        const { id, weight, payload } = candidate.element;
        // A member of an earlier release may have forwarded it, and turned down others that it misread.
        const correct = own || candidate.isCorrected ? undefined : this.correct;
        const element = correct
          ? correct(candidate.element)
          : own && this.problem.objective === this.context.problem.objective
            ? candidate.element
            : readElement(this.problem.objective, id, weight, payload);
        this.demand?.state.checkLength(payload);
        group ??= this.admit(candidate.group, answer === 'admit');
        if (correct) group.unsettle();
        const isStored = element !== undefined && group.offer(element, candidate);
        this.tally.offered(isStored);
        if (isStored) this.size.add(records.valueLength + (candidate.element.row?.length ?? 0));
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        // In a table an unusable update still ends the version before it.
        if (this.context.rules.isTable)
          group?.endRow({ id: candidate.element.id, cause: 'replaced', by: sourceOf(candidate), isUnusable: true });
        const { inputPartition: partition, inputOffset: offset } = candidate;
        const source = { topic: this.context.topics.input.name, partition, offset };
        this.size.add(records.valueLength);
        if (!candidate.isReview) this.letters.push({ message: records.record(), source, error });
      }
      if (group) this.notice(group);
      yield;
    }
    this.offset = batch.nextOffset;
    return 'end';
  }

  /**
   * Refreshes the groups that changed, and returns a function that commits all that is solved so far in one
   * transaction. Solving may go on while it runs. Unless it succeeds, this solver must be dropped.
   */
  *prepare(publishing: Publishing): Generator<void, () => Promise<void>> {
    const { context, partition, offset, newClaim, letters } = this;
    const fullAt = newClaim > 0 ? -newClaim : this.fullAt;
    const { clock, events, settings, topics } = context;
    const records: OutgoingRecord[] = this.entries.map((entry) =>
      addressed(topics.changelog.name, partition, encodeEntry(entry)),
    );
    this.followWatermarks();
    for (const group of this.unsaved) {
      yield* group.save(records, publishing);
      this.notice(group);
    }
    // After the groups, since a refresh can grow a sample.
    const demand = this.demand && (yield* this.demand.save(records));
    const value = { offset, groups: this.groups.size, fullAt, ...(this.tables && { keepsRows: this.keepsRows }) };
    const progress = encodeEntry({ kind: 'progress', key: [], value });
    records.push(addressed(topics.changelog.name, partition, progress));
    // The changelog's offset is the one that counts. The group's is for tools that watch lag.
    const positions = [...(this.unsavedCandidates > 0 ? [this.position] : []), ...(demand?.positions ?? [])];
    const offsets = positions.length > 0 ? { group: settings.applicationId, positions } : undefined;
    this.size.sent(records, this.unsaved.size);
    // They have a limit of their own, and say nothing of the next transaction's size.
    if (this.tables)
      for (const record of yield* this.tables.takeRecords(this.groups, this.horizon)) records.push(record);
    for (const group of this.unsaved) if (!group.isUnsaved) this.unsaved.delete(group);
    this.savedKeepsRows = this.keepsRows;
    this.savedOffset = offset;
    this.hasSavedClaim = newClaim > 0;
    this.claim = this.newClaim = 0;
    this.entries = [];
    const report = this.tally.take();
    this.letters = [];

    return async () => {
      const all = [
        ...(await withSourceRecords(context, topics.input.name, letters)),
        ...((await demand?.letters()) ?? []),
      ];
      for (const letter of all) records.push(this.deadLetters.recordOf(letter));
      const start = clock.now();
      await this.writer.commit(records, offsets);
      events.emit('committed', (clock.now() - start) / 1000);
      report(events, letters.length);
      demand?.report();
      this.deadLetters.report(all);
    };
  }

  /** For a takeover from an owner that named other topics. */
  private followTableSettings({ groups }: SavedPartition): void {
    for (const group of this.groups.values()) if (group.isUnsaved) this.unsaved.add(group);
    // A goal keeps every member's reviewer running.
    if (this.tables && !this.goal)
      this.entries.push({ kind: 'goal', key: [], value: (this.goal = { ...goalOf(this.problem), revision: 0 }) });
    if (this.keepsRows) return;
    // Rows that nobody keeps up would pass for current ones later.
    for (const [name, { rows }] of groups)
      for (const id of rows.keys()) this.entries.push({ kind: 'row', key: [name, id], value: null });
  }

  private *obey(signal: Signal): Generator<void> {
    if (signal.kind === 'Goal') return yield* this.adopt(signal);
    if (signal.kind === 'Truncate') {
      this.truncations.add(signal);
      this.entries.push({ kind: 'truncate', key: [signal.partition], value: signal });
    }
    const groups = 'group' in signal ? [this.groups.get(signal.group)] : this.groups.values();
    for (const group of groups) {
      if (!group) continue;
      if ('group' in signal) yield* group.load();
      group.onceLoaded(() => group.obey(signal));
      this.notice(group);
      yield;
    }
  }

  private isNew(revision: number): boolean {
    return revision > (this.goal?.revision ?? -1);
  }

  private createGroup(name: string, saved?: SavedGroup): GroupSolver {
    const { context, partition, problem, tally, truncations, horizon, tables } = this;
    return new GroupSolver(
      context,
      { name, partition, problem, tally, truncations, horizon, tables, demand: this.demand?.state },
      saved,
    );
  }

  private decode(records: RecordCursor): Candidate | Signal {
    const { offset } = records;
    try {
      // The reader in place does not look at headers.
      return (
        (this.correct || this.keepsRows ? undefined : candidateInPlace(records)) ??
        candidateIn(annexedMessageIn(records))
      );
    } catch (error) {
      throw error instanceof FormatError ? unreadableRecord({ ...this.position, offset }, error) : error;
    }
  }

  private get isAtCap(): boolean {
    return (this.fullAt ?? 0) >= this.context.settings.service.maxGroups;
  }

  private admit(name: string, isWithinCap: boolean): GroupSolver {
    const { memory, settings } = this.context;
    if (!isWithinCap) {
      this.fullAt = settings.service.maxGroups;
      throw tooManyGroups(name, this.fullAt);
    }
    memory.poll();
    if (memory.step === 3) throw noRoomForGroup(name);
    this.fullAt = null;
    return this.addGroup(name);
  }

  private addGroup(name: string): GroupSolver {
    const group = this.createGroup(name);
    group.recall(this.follower.solutions.latest.get(name));
    this.groups.set(name, group);
    return group;
  }
}
