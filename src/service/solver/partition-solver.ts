import { RecordError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { runToEnd } from '../../core/search/steps.js';
import { groupsOf } from '../../objectives/by-group.js';
import type { DemandNews } from '../demand/news.js';
import { PartitionDemand } from '../demand/partition-demand.js';
import { checkReadable, type SavedPartition } from '../follower/changelog-state.js';
import type { Follower } from '../follower/follower.js';
import { manifestOf } from '../follower/manifest.js';
import { type Candidate, encodeCandidate, groupOf, headersOf, type Signal } from '../formats/candidate.js';
import { type ChangelogEntry, encodeEntry, type Manifest } from '../formats/changelog.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import type { Stub } from '../formats/stub.js';
import { type Goal, goalOf } from '../goal.js';
import type { LoadedGroups } from '../memory/loaded-groups.js';
import { keepsRows } from '../options.js';
import type { Context } from '../runtime/context.js';
import type { PartitionTables } from '../tables/partition-tables.js';
import { DeadLetters } from '../topics/dead-letters.js';
import { addressed, type Batch, type OutgoingRecord, type Position, type TransactionalWriter } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import { Truncations } from '../truncations.js';
import { Admission } from './admission.js';
import { Gathering } from './gathering.js';
import type { Publishing } from './group-records.js';
import type { GroupSetting } from './group-setting.js';
import { GroupSolver } from './group-solver.js';
import { Horizon } from './horizon.js';
import { type Arrival, Intake } from './intake.js';
import { PartitionGoal } from './partition-goal.js';
import { Renewals } from './renewals.js';
import { withSourceRecords } from './source-records.js';
import { Tally } from './tally.js';
import { TransactionSize } from './transaction-size.js';

const LEAST_TIMER_MS = 50;
/** The demand can be read faster than it is written, and no transaction must outgrow its timeout. */
const MOST_DEMAND_ROWS = 20_000;

/** Why the solving of a batch has stopped. Short of its end, it goes on with the next call. */
type Stop = 'end' | 'quota' | 'memory' | 'claim' | 'files';

/** The owner of one candidates partition, from its fencing to its first error. */
export class PartitionSolver {
  readonly groups = new Map<string, GroupSolver>();
  readonly demand: PartitionDemand | undefined;
  goal: PartitionGoal;
  readonly admission: Admission;
  readonly gathering: Gathering;
  /** The record that waits for a claim, or the goal that waits for its files. */
  private waiting: Arrival | undefined;
  private readonly stubs: Map<string, Stub>;
  private readonly truncations = new Truncations();
  /** What the next transaction will write, besides groups and progress. */
  private entries: ChangelogEntry[] = [];
  /** No group has anything to do at a time before this. */
  private dueAt = -Infinity;
  /** The groups that the next transaction will write. */
  private readonly unsaved = new Set<GroupSolver>();
  /** All before this offset is solved or gathered. */
  private readTo: number;
  private savedOffset: number;
  /** Since the last transaction. */
  private hasSolved = false;
  private readonly tally = new Tally();
  private letters: DeadLetter[] = [];
  private readonly deadLetters: DeadLetters;
  private readonly size: TransactionSize;
  private readonly intake: Intake;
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
    this.goal = new PartitionGoal(context, saved.goal, problem);
    for (const truncate of saved.truncations) this.truncations.add(truncate);
    this.readTo = this.savedOffset = saved.progress.offset;
    this.gathering = new Gathering(context);
    this.admission = new Admission(context, saved.progress);
    this.deadLetters = new DeadLetters(context);
    this.size = new TransactionSize(context.log.quota);
    this.intake = new Intake(context);
    this.demand = context.demand && new PartitionDemand(context, this, follower.state, saved.demand);
    this.horizon = new Horizon(follower.state, partition, this.demand?.state);
    this.horizon.offset = this.readTo;
    for (const { header } of saved.groups.values())
      this.horizon.offset = Math.max(this.horizon.offset, header.solvedTo ?? 0);
    this.renewals = new Renewals(context.clock, this.horizon);
    this.stubs = saved.stubs;
    for (const [name, group] of saved.groups)
      this.groups.set(name, new GroupSolver(context, this.settingOf(name), group));
    this.keepsRows = tables && keepsRows(context.settings);
    this.savedKeepsRows = saved.progress.keepsRows;
    this.followTableSettings(saved);
    this.demand?.checkSize();
  }

  get position(): Position {
    return { topic: this.context.topics.candidates.name, partition: this.partition, offset: this.offset };
  }

  get readPosition(): Position {
    return { ...this.position, offset: this.readTo };
  }

  /** True if the first backlog is over, and has made no group here. */
  get isIdle(): boolean {
    return this.groups.size === 0 && this.horizon.accounted !== undefined;
  }

  get unsavedCandidates(): number {
    return this.offset - this.savedOffset;
  }

  get waitingGroups(): number {
    return this.gathering.groups + this.unsaved.size;
  }

  get isUnsaved(): boolean {
    if (this.unsavedCandidates + this.unsaved.size + this.entries.length > 0) return true;
    if (this.admission.isUnsaved || this.demand?.state.isUnsaved || this.keepsRows !== this.savedKeepsRows) return true;
    return this.tables?.isSweepDue(this.groups, this.horizon) ?? false;
  }

  /** True if there is no room for more in the next transaction, mostly for a quota. */
  get isFull(): boolean {
    const rows = this.demand?.unsavedRecords ?? 0;
    return rows >= MOST_DEMAND_ROWS || ((this.hasSolved || rows > 0) && this.size.isFull(this.unsaved.size));
  }

  /** For state that an earlier release misread. The next transaction holds all of it, and moves it to format 2. */
  migrate(): void {
    const { context, partition } = this;
    const { problem, saved = goalOf(problem) } = this.goal;
    this.entries.push({ kind: 'manifest', key: [], value: manifestOf(context) });
    this.setGoal(new PartitionGoal(context, saved, problem));
    for (const group of this.groups.values()) {
      group.onceLoaded(() => group.migrate(this.intake.correct));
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
    return this.waiting!.entry as Goal;
  }

  /** Takes a goal unless it is an old one. `own` is this member's problem, with the goal's files if those are others. */
  *adopt(goal: Goal, own?: Problem): Generator<void, void> {
    const former = this.goal;
    if (!former.isBefore(goal)) return;
    const { next, differences } = former.revised(goal, own);
    if (differences.length > 0) this.reviewFreed();
    this.setGoal(next);
    if (differences.length === 0) return;
    this.context.logger.info({ partition: this.partition }, `revision ${goal.revision}: ${differences.join('; ')}`);
    for (const group of this.groups.values()) {
      group.onceLoaded(() => group.revise(next, former));
      this.notice(group);
      yield;
    }
    this.admitGroups();
  }

  /** A group with a demand has a solution before it has an element, or nobody would hear that it is short. */
  admitGroups(names = this.demand?.groups ?? groupsOf(this.goal.problem.objective)?.keys() ?? []): void {
    const { partitions } = this.context.topics.candidates;
    for (const name of names) {
      if (this.groups.has(name) || partitionOf(Buffer.from(name), partitions) !== this.partition) continue;
      this.notice(this.addGroup(name));
    }
  }

  *followDemand(news: DemandNews): Generator<void> {
    const { state } = this.demand!;
    const [before, wasShared] = [state.unsavedBytes, state.rows.sharedSize > 0];
    yield* this.demand!.take(news);
    if (!wasShared && state.rows.sharedSize > 0) this.reviewFreed();
    this.size.add(state.unsavedBytes - before);
    this.admitGroups();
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
    if (this.horizon.advance(this.offset, this.readTo)) {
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
    return Math.min(Math.min(this.dueAt, this.renewals.dueAt) - this.context.clock.now(), this.gathering.checkIn);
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

  /** Solves what the gathering has released, and then the batch. Yields after each record. `verdict` is on one more group. */
  *solve(batch: Batch | undefined, verdict: () => 'admit' | 'full' | 'claim'): Generator<void, Stop> {
    const { gathering } = this;
    if (batch) checkReadable(batch);
    for (; ; yield) {
      if (!this.waiting && this.isFull) return 'quota';
      if (!this.waiting && (this.context.memory.isShort || this.loaded.isCrowded)) return 'memory';
      if (!this.waiting && !gathering.isReleasing && !batch?.records.next()) break;
      const arrival = (this.waiting ??= gathering.isReleasing ? gathering.next : this.readOrPutOff(batch!));
      if (!arrival) continue;
      const { entry, group: name, offset } = arrival;
      if (entry.kind === 'Goal' && this.goal.lacksFilesOf(entry)) return 'files';
      const group = name === undefined ? undefined : this.groups.get(name);
      const isNew = name !== undefined && !group && (!entry.kind || entry.kind === 'Unsettle');
      const answer = isNew && !this.admission.isAtCap ? verdict() : undefined;
      if (answer === 'claim') return 'claim';
      this.waiting = undefined;
      if (group?.isLoaded === false) yield* group.load();
      if (!entry.kind) this.offer(arrival as Arrival<Candidate>, answer === 'admit');
      else {
        if (answer === 'admit') this.addGroup(name!);
        yield* this.obey(entry);
      }
      const solver = name === undefined ? undefined : (group ?? this.groups.get(name));
      if (solver) solver.solvedTo = offset + 1;
      this.hasSolved = true;
      if (gathering.isReleasing) gathering.advance();
      else this.readTo = offset + 1;
    }
    if (batch) this.readTo = batch.nextOffset;
    return 'end';
  }

  /**
   * Refreshes the groups that changed, and returns a function that commits all that is solved so far in one
   * transaction. Solving may go on while it runs. Unless it succeeds, this solver must be dropped.
   */
  *prepare(publishing: Publishing): Generator<void, () => Promise<void>> {
    const { context, partition, offset, letters } = this;
    const { clock, events, settings, topics } = context;
    const records: OutgoingRecord[] = this.entries.map((entry) =>
      addressed(topics.changelog.name, partition, encodeEntry(entry)),
    );
    this.followWatermarks();
    for (const group of this.unsaved) {
      yield* group.save(records, publishing);
      if (group.stub) this.free(group, group.stub);
      else this.notice(group);
    }
    const fullAt = this.admission.take();
    // After the groups, since a refresh can grow a sample.
    const demand = this.demand && (yield* this.demand.save(records));
    const value = {
      offset,
      groups: this.groups.size + this.stubs.size,
      fullAt,
      ...(this.tables && { keepsRows: this.keepsRows }),
    };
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
    this.hasSolved = false;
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

  /** All before it is solved. */
  private get offset(): number {
    return this.gathering.from ?? this.readTo;
  }

  /** Undefined if the record that the cursor rests on is for later, or a former owner has solved it. */
  private readOrPutOff(batch: Batch): Arrival | undefined {
    const { gathering } = this;
    const arrival = this.intake.read(batch, this.goal);
    const { group: name, offset } = arrival;
    const group = name === undefined ? undefined : this.groups.get(name);
    if (offset >= (group?.solvedTo ?? 0)) {
      const lacksRoom = name !== undefined && this.loaded.hasFilled && (!group?.isLoaded || group.canUnload);
      if (!lacksRoom && !gathering.holdsUp(name)) return arrival;
      gathering.add(arrival);
    }
    this.readTo = offset + 1;
    return undefined;
  }

  /** For a takeover from an owner that named other topics. */
  private followTableSettings({ groups }: SavedPartition): void {
    for (const group of this.groups.values()) if (group.isUnsaved) this.unsaved.add(group);
    // A goal keeps every member's reviewer running.
    const { problem, saved } = this.goal;
    if (this.tables && !saved)
      this.setGoal(new PartitionGoal(this.context, { ...goalOf(problem), revision: 0 }, problem));
    if (this.goal.keepsRows) return;
    // Rows that nobody keeps up would pass for current ones later.
    for (const [name, { rows }] of groups)
      for (const id of rows.keys()) this.entries.push({ kind: 'row', key: [name, id], value: null });
  }

  private setGoal(goal: PartitionGoal): void {
    this.goal = goal;
    this.entries.push({ kind: 'goal', key: [], value: goal.saved! });
  }

  /** Its group must be loaded, if there is one. */
  private offer(arrival: Arrival<Candidate>, isWithinCap: boolean): void {
    const { context, intake } = this;
    const { entry: candidate, bytes } = arrival;
    let group = this.groups.get(candidate.group);
    try {
      const element = intake.elementOf(arrival, this.goal);
      if (element !== 'filtered') {
        this.demand?.state.checkLength(candidate.element.payload);
        if (!group) this.admission.admit(candidate.group, isWithinCap);
        group ??= this.addGroup(candidate.group);
        if (!group.isLoaded) runToEnd(group.load());
      }
      if (element === 'unknown' || intake.isMisread(arrival)) group?.unsettle();
      if (typeof element === 'string') group?.endFormerVersion(candidate);
      const isStored = typeof element === 'object' && group!.offer(element, candidate);
      this.tally.offered(isStored);
      if (isStored) this.size.add(bytes);
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      group?.endFormerVersion(candidate, { isUnusable: true });
      const { inputPartition: partition, inputOffset: offset } = candidate;
      const source = { topic: context.topics.input.name, partition, offset };
      this.size.add(bytes);
      const message = {
        key: Buffer.from(candidate.group),
        value: encodeCandidate(candidate),
        headers: headersOf(candidate),
      };
      if (!candidate.isReview) this.letters.push({ message, source, error });
    }
    if (group) this.notice(group);
  }

  private *obey(signal: Signal): Generator<void> {
    if (signal.kind === 'Goal') return yield* this.adopt(signal);
    if (signal.kind === 'Truncate') {
      this.truncations.add(signal);
      this.entries.push({ kind: 'truncate', key: [signal.partition], value: signal });
    }
    const name = groupOf(signal);
    for (const group of name === undefined ? this.groups.values() : [this.groups.get(name)]) {
      if (!group) continue;
      group.onceLoaded(() => group.obey(signal));
      this.notice(group);
      yield;
    }
  }

  /** A group with a demand is never freed, or nobody would hear that it is short. */
  private readonly mayFree = (name: string): boolean => {
    const { rules, settings } = this.context;
    const demand = this.demand?.state;
    if (settings.input.groupBy === undefined || !(rules.isChanging || demand)) return false;
    if (demand && (demand.isRereading || demand.rows.sizeOf(name) > 0)) return false;
    return !groupsOf(this.goal.problem.objective)?.has(name);
  };

  private settingOf(name: string): GroupSetting {
    const { partition, goal, tally, truncations, horizon, tables, mayFree } = this;
    return { name, partition, goal, tally, truncations, horizon, tables, demand: this.demand?.state, mayFree };
  }

  private addGroup(name: string): GroupSolver {
    const [setting, stub, latest] = [
      this.settingOf(name),
      this.stubs.get(name),
      this.follower.solutions.latest.get(name),
    ];
    const group = stub
      ? GroupSolver.fromStub(this.context, setting, stub, latest)
      : new GroupSolver(this.context, setting);
    if (!this.stubs.delete(name)) group.recall(latest);
    this.groups.set(name, group);
    return group;
  }

  /** A freed group may have records that were of no use, and that another goal or demand wants. */
  private reviewFreed(): void {
    const { clock, rules } = this.context;
    for (const [name, { asOf }] of this.stubs) {
      if (rules.isExpired(asOf, clock.wallTime())) continue;
      const group = this.addGroup(name);
      group.freeIfEmpty();
      this.notice(group);
    }
  }

  private free(group: GroupSolver, stub: Stub): void {
    this.groups.delete(group.name);
    this.stubs.set(group.name, stub);
    this.unsaved.delete(group);
    this.loaded.forget(group);
    this.admission.reopen();
    this.tables?.sweepAgain();
    this.demand?.state.samples?.forget(group.name);
  }
}
