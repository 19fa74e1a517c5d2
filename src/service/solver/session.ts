import { groupsOf } from '../../objectives/by-group.js';
import { mayHaveHiddenFault } from '../corrections.js';
import { followGoal, followOwnFiles, problemOfPartition } from '../demand/file-changes.js';
import { DemandReading } from '../demand/reading.js';
import { Pacer, Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { START_OVER, StateLostError } from '../runtime/errors.js';
import { formatWith } from '../state-format.js';
import {
  type Batch,
  FencedError,
  OffsetOutOfRangeError,
  type Position,
  type Reader,
  type TransactionalWriter,
} from '../topics/log.js';
import { Pending, settleAll } from '../runtime/pending.js';
import { namesTables } from '../options.js';
import type { PartitionTables } from '../tables/partition-tables.js';
import { readTables } from '../tables/read-tables.js';
import type { SavedPartition } from '../follower/changelog-state.js';
import type { Follower } from '../follower/follower.js';
import { checkSameTopic } from '../follower/manifest.js';
import { LoadedGroups } from '../memory/loaded-groups.js';
import { shedGuesses } from '../memory/shedding.js';
import { GroupCap } from './group-cap.js';
import { PartitionSolver } from './partition-solver.js';
import { SearchQueue } from './search-queue.js';
import { SharedNotes } from './shared-notes.js';
import { takeOver, transactionalId } from './take-over.js';
import { type ScreenLoad, Timing } from './timing.js';

const READ_WAIT_MS = 5000;

/** A member's solving, from fencing its partitions up to the first error. After one, nothing of it is used again. */
export class Session {
  private readonly solvers = new Map<number, PartitionSolver>();
  private readonly writers = new Map<number, TransactionalWriter>();
  private readonly searchQueue: SearchQueue;
  private readonly loaded: LoadedGroups;
  private readonly cap: GroupCap;
  private readonly reader: Reader;
  private readonly pacer: Pacer;
  private readonly timing: Timing;
  private readonly news: Wakeup;
  private readonly closing = new AbortController();
  private reading: Pending<Batch[]> | undefined;
  /** What was read, and has not fitted into a transaction yet. */
  private unsolved: Batch[] = [];
  /** True if the last read left candidates unread. */
  private isBehind = false;
  private committing: Pending<void> | undefined;
  private readonly notes: SharedNotes;
  private demand: DemandReading | undefined;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly signal: AbortSignal,
  ) {
    this.loaded = new LoadedGroups(context.memory.gauge);
    this.searchQueue = new SearchQueue(this.loaded.capacity / 4);
    this.cap = new GroupCap(context, follower, this.solvers);
    this.reader = context.log.createReader();
    this.pacer = new Pacer(context.clock);
    this.timing = new Timing(context);
    this.news = new Wakeup(context.clock);
    this.notes = new SharedNotes(context, follower, AbortSignal.any([signal, this.closing.signal]));
    follower.moved.relay(this.news, this.closing.signal);
  }

  get positions(): Position[] {
    return [...this.solvers.values()].map(({ position }) => position);
  }

  get demandPositions(): Position[] {
    return this.context.demand?.isInput ? [] : (this.demand?.positions ?? []);
  }

  async open(partitions: readonly number[]): Promise<void> {
    const { context, follower, signal, writers } = this;
    const saved = new Map<number, SavedPartition>();
    const take = async (partition: number): Promise<void> => {
      const writer = await context.log.openWriter(transactionalId(context.settings.applicationId, partition));
      writers.set(partition, writer);
      saved.set(partition, await takeOver(context, follower, { partition, writer, signal }));
    };
    await settleAll(partitions.map(take));
    // A demand brings solutions with no candidate, and one beside an empty partition would look like lost state.
    // A sample also needs the origin, which comes with the first partition.
    if (context.demand ?? groupsOf(context.problem.objective))
      await follower.moved.until(signal, () => follower.state.progress.size === context.topics.changelog.partitions);
    const tables = namesTables(context.topics) ? await readTables(context, { writers, signal }) : undefined;
    await this.notes.open(this.news);
    for (const [partition, state] of saved) await this.openPartition(partition, state, tables?.get(partition));
    if (context.demand) await this.readDemand();
    this.queueSearches();
  }

  /** Does the most pressing thing: expire, commit, solve, search or wait. */
  async step(load: ScreenLoad): Promise<void> {
    const { committing, demand, signal, timing } = this;
    const following = this.notes.failure ?? this.followReadings();
    if (following) return following;
    const hasDemandNews = demand?.poll();
    const reading = this.unsolved.length > 0 ? undefined : (this.reading ??= new Pending(this.read(), this.news));
    if (committing?.isSettled) return this.endCommit();
    if (this.context.memory.isShort || this.loaded.isCrowded) return this.makeRoom();
    for (const solver of this.solvers.values()) solver.followWatermarks();
    this.notes.tell(this.solvers);
    this.cap.reopen();
    this.loaded.expect([...this.solvers.values()].reduce((sum, solver) => sum + solver.waitingGroups, 0));
    const timed = [...this.solvers.values()].find((solver) => solver.dueIn <= 0);
    if (timed) return this.pacer.run(timed.doWhatIsDue(), signal);
    const unsaved = [...this.solvers.values()].filter((solver) => solver.isUnsaved);
    const candidates = unsaved.reduce((sum, solver) => sum + solver.unsavedCandidates, 0);
    const isFull = unsaved.some((solver) => solver.isFull);
    const commitIn = committing || unsaved.length === 0 ? Infinity : isFull ? 0 : timing.commitIn(load, candidates);
    // A slice of search would hold up each round trip of a commit.
    const searchIn = committing || this.searchQueue.size === 0 ? Infinity : timing.searchIn(load);
    const releasing = this.release(load);
    if (releasing && !isFull) await this.solveIn(releasing);
    else if (commitIn <= 0) await this.beginCommit(signal, load !== 'keeping-up');
    else if (hasDemandNews && !isFull) await demand!.take(this.pacer, signal);
    else if (!reading && !isFull) await this.solve(this.unsolved);
    else if (reading?.isSettled && !demand?.isLoading) await this.solve(await reading.promise);
    else if (searchIn <= 0) await this.search(load);
    else
      await this.news.wait(
        signal,
        Math.min(commitIn, searchIn, ...[...this.solvers.values()].map(({ wakeIn }) => wakeIn)),
      );
  }

  /** Commits all that is solved. `signal` cuts a refresh short, and then nothing more is written. */
  async finish(signal: AbortSignal): Promise<void> {
    await this.endCommit();
    await this.beginCommit(signal);
    await this.endCommit();
  }

  async close(): Promise<void> {
    this.closing.abort();
    for (const ownWrites of Object.values(this.context.ownWrites)) ownWrites.stop();
    await Promise.allSettled([this.committing?.promise]);
    await Promise.allSettled([
      this.reader.close(),
      this.demand?.close(),
      ...[...this.writers.values()].map((writer) => writer.close()),
    ]);
  }

  private async beginCommit(signal: AbortSignal, isBehind = false): Promise<void> {
    const { clock } = this.context;
    // A solver has a new goal before the follower does.
    const format = [...this.solvers.values()].map(({ goal }) => goal.saved).reduce(formatWith, this.follower.format);
    const publishing = { notes: this.notes, encoder: await this.context.solutionEncoder(format), isBehind };
    const start = clock.now();
    const commits: (() => Promise<void>)[] = [];
    for (const solver of this.solvers.values()) {
      if (solver.isUnsaved) commits.push(await this.pacer.run(solver.prepare(publishing), signal));
    }
    const refreshMs = clock.now() - start;
    const committed = settleAll(commits.map((commit) => commit())).then(() => this.timing.committed(refreshMs));
    this.committing = new Pending(committed, this.news);
  }

  private async endCommit(): Promise<void> {
    await this.committing?.promise;
    this.committing = undefined;
    this.queueSearches();
  }

  private async openPartition(
    partition: number,
    saved: SavedPartition,
    tables: PartitionTables | undefined,
  ): Promise<void> {
    const { context, follower, signal } = this;
    const writer = this.writers.get(partition)!;
    for (const ownWrites of Object.values(context.ownWrites)) ownWrites.listen(partition);
    const problem = await problemOfPartition(context, follower, partition, signal);
    const solver = new PartitionSolver(context, partition, writer, this.loaded, saved, problem, follower, tables);
    // Publishes again what the solutions topic has lost, and what it says without a note that is now due.
    for (const [name, { header }] of saved.groups) {
      const latest = follower.solutions.latest.get(name);
      const isSame = latest?.sequence === header.sequence && latest.storedElements === header.elements;
      const isCurrent = isSame && this.notes.areIn(latest.notes);
      if (!isCurrent || mayHaveHiddenFault(latest, problem, context.settings.input)) solver.publishAgain(name);
      solver.groups.get(name)!.recall(latest);
    }
    if (follower.agreement.needsMigration(partition)) solver.migrate();
    await followOwnFiles(context, follower, solver, signal);
    solver.admitGroups();
    this.solvers.set(partition, solver);
  }

  /** Screens read for all partitions alike, as the demand's feed does, so none may stay behind. Undefined if none is. */
  private followReadings(): Promise<void> | undefined {
    const { context, demand, follower, signal } = this;
    const { goal } = context.latest;
    for (const solver of this.solvers.values())
      if (solver.goal.readsOtherwiseThan(goal)) return followGoal(context, follower, solver, goal, signal);
    return demand?.isOutOfDate ? this.readDemand() : undefined;
  }

  private async readDemand(): Promise<void> {
    await this.demand?.close();
    this.demand = undefined;
    this.demand = await DemandReading.open(this.context, [...this.solvers.values()], this.news, this.signal);
  }

  private read(): Promise<Batch[]> {
    const { signal } = this.closing;
    const positions = [...this.solvers.values()].map(({ readPosition }) => readPosition);
    return this.context.retrier
      .run('read candidates', signal, () => this.reader.read(positions, READ_WAIT_MS, signal))
      .catch(async (error: unknown) => {
        if (!(error instanceof OffsetOutOfRangeError)) throw error;
        const { name, id } = this.context.topics.candidates;
        const topic = await this.context.log.describeTopic(name);
        if (topic) checkSameTopic('candidates', topic, id);
        // A member that has stalled may find that a later owner has solved them, and deleted them since.
        const { partition, offset } = error.position;
        await this.catchUp([partition]);
        if (offset < (this.follower.state.progress.get(partition)?.offset ?? 0))
          throw new FencedError(`another member has solved partition ${partition} of ${name} meanwhile`);
        throw new StateLostError(`candidates were deleted before they were solved: ${error.message}. ${START_OVER}`);
      });
  }

  private async solve(batches: readonly Batch[]): Promise<void> {
    this.reading = undefined;
    this.unsolved = [];
    this.isBehind = batches.some(({ nextOffset, endOffset }) => nextOffset < endOffset);
    for (const batch of batches)
      if (!(await this.solveIn(this.solvers.get(batch.partition)!, batch))) this.unsolved.push(batch);
  }

  /** False if the next transaction has no room for the rest. */
  private async solveIn(solver: PartitionSolver, batch?: Batch): Promise<boolean> {
    const { cap, pacer, signal } = this;
    for (;;) {
      const stop = await pacer.run(
        solver.solve(batch, () => cap.verdict(solver)),
        signal,
      );
      if (stop === 'end' || stop === 'quota') return stop === 'end';
      if (stop === 'memory') await this.makeRoom();
      else if (stop === 'files') await followGoal(this.context, this.follower, solver, solver.awaitedGoal, signal);
      else await cap.claim(solver, { commit: () => this.finish(signal), catchUp: (all) => this.catchUp(all) }, signal);
    }
  }

  /** Candidates are gathered only while more are about to come. Returns a solver that has some to solve now. */
  private release(load: ScreenLoad): PartitionSolver | undefined {
    const awaitsMore = load === 'behind' || this.isBehind || this.unsolved.length > 0;
    const now = this.context.clock.now();
    return [...this.solvers.values()].find(({ gathering }) => {
      if (!awaitsMore || gathering.dueAt <= now) gathering.release();
      return gathering.isReleasing;
    });
  }

  private async makeRoom(): Promise<void> {
    const { context, follower, signal, solvers } = this;
    if (context.memory.isShort) {
      return shedGuesses(context, follower, solvers, async () => {
        await this.finish(signal);
        await this.catchUp([...solvers.keys()]);
      });
    }
    await this.endCommit();
    await this.beginCommit(signal);
  }

  private async catchUp(partitions: readonly number[]): Promise<void> {
    const topic = this.context.topics.changelog.name;
    await settleAll(
      partitions.map((partition) => this.follower.catchUp({ topic, partition }, this.signal, async () => {})),
    );
  }

  private queueSearches(): void {
    for (const solver of this.solvers.values()) {
      for (const group of solver.groups.values()) if (group.searching) this.searchQueue.add(group, solver);
    }
  }

  private async search(load: ScreenLoad): Promise<void> {
    const [group, solver] = this.searchQueue.next();
    if (group.stub) return this.searchQueue.delete(group);
    await this.pacer.run(group.search({ mayPrice: load === 'keeping-up' }), this.signal);
    solver.notice(group);
    if (!group.searching) this.searchQueue.delete(group);
    this.timing.searched();
    await this.pacer.pause();
  }
}
