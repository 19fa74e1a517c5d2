import { Pacer, Wakeup } from '../clock.js';
import type { Context } from '../context.js';
import { START_OVER, StateLostError } from '../errors.js';
import { type Batch, OffsetOutOfRangeError, type Position, type Reader, type TransactionalWriter } from '../log.js';
import { partitionOf } from '../partitioner.js';
import type { SavedPartition } from '../state/changelog-state.js';
import type { Follower } from '../state/follower.js';
import type { GroupSolver } from './group-solver.js';
import { PartitionSolver } from './partition-solver.js';
import { takeOver, transactionalId } from './take-over.js';
import { type ScreenLoad, Timing } from './timing.js';

const READ_WAIT_MS = 5000;
const LOST_INPUT_NOTE = 'Some input was deleted before it was read, so a better answer may have been missed.';

/** Waits for them all, so that none is still running when the first error is thrown. */
async function settleAll(tasks: readonly Promise<unknown>[]): Promise<void> {
  for (const result of await Promise.allSettled(tasks)) if (result.status === 'rejected') throw result.reason;
}

/** A member's solving, from fencing its partitions up to the first error. After one, nothing of it is used again. */
export class Shift {
  private readonly solvers = new Map<number, PartitionSolver>();
  private readonly writers: TransactionalWriter[] = [];
  /** Groups take turns: each goes to the back after its slice. */
  private readonly searchQueue = new Map<GroupSolver, PartitionSolver>();
  private readonly reader: Reader;
  private readonly pacer: Pacer;
  private readonly timing: Timing;
  private readonly arrival: Wakeup;
  private readonly closing = new AbortController();
  private reading: Promise<Batch[]> | undefined;
  private hasArrived = false;
  private notes: string[] = [];

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly signal: AbortSignal,
  ) {
    this.reader = context.log.createReader();
    this.pacer = new Pacer(context.clock);
    this.timing = new Timing(context);
    this.arrival = new Wakeup(context.clock);
  }

  get positions(): Position[] {
    return [...this.solvers.values()].map(({ position }) => position);
  }

  async open(partitions: readonly number[]): Promise<void> {
    await settleAll(partitions.map((partition) => this.openPartition(partition)));
    this.notes = this.currentNotes();
    this.queueSearches();
  }

  /** Does the most pressing thing: commit, solve, search or wait. */
  async step(load: ScreenLoad): Promise<void> {
    this.reading ??= this.read();
    this.noticeLostInput();
    const unsaved = [...this.solvers.values()].filter((solver) => solver.isUnsaved);
    const candidates = unsaved.reduce((sum, solver) => sum + solver.uncommittedCandidates, 0);
    const commitIn = unsaved.length === 0 ? Infinity : this.timing.commitIn(load, candidates);
    const searchIn = this.searchQueue.size === 0 ? Infinity : this.timing.searchIn(load);
    if (commitIn <= 0) await this.commit(this.signal);
    else if (this.hasArrived) await this.solve(await this.reading);
    else if (searchIn <= 0) await this.search();
    else await this.arrival.wait(this.signal, Math.min(commitIn, searchIn));
  }

  /** `signal` cuts a refresh short, and then nothing is written. */
  async commit(signal: AbortSignal): Promise<void> {
    const { clock } = this.context;
    const start = clock.now();
    const commits: (() => Promise<void>)[] = [];
    for (const solver of this.solvers.values()) {
      if (!solver.isUnsaved) continue;
      const records = await this.pacer.run(solver.prepare(this.notes), signal);
      commits.push(() => solver.commit(records));
    }
    const refreshMs = clock.now() - start;
    await settleAll(commits.map((commit) => commit()));
    this.timing.committed(refreshMs);
    this.queueSearches();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled([this.reader.close(), ...this.writers.map((writer) => writer.close())]);
  }

  private async openPartition(partition: number): Promise<void> {
    const { context, follower, signal } = this;
    const writer = await context.log.openWriter(transactionalId(context.settings.applicationId, partition));
    this.writers.push(writer);
    const saved = await takeOver(context, follower, { partition, writer, signal });
    const solver = new PartitionSolver(context, partition, writer, saved);
    await this.mendSolutions(solver, saved);
    this.solvers.set(partition, solver);
  }

  /** Publishes again what the solutions topic has lost, and what it says without a note that is now due. */
  private async mendSolutions(solver: PartitionSolver, saved: SavedPartition): Promise<void> {
    const { name: topic, partitions } = this.context.topics.solutions;
    const caughtUp = new Set<number>();
    for (const [name, { header }] of saved.groups) {
      const isCurrent = (): boolean => {
        const latest = this.follower.solutions.latest.get(name);
        return latest?.sequence === header.sequence && this.currentNotes().every((note) => latest.notes.includes(note));
      };
      const partition = partitionOf(Buffer.from(name), partitions);
      if (!isCurrent() && !caughtUp.has(partition)) {
        await this.follower.catchUp({ topic, partition }, this.signal);
        caughtUp.add(partition);
      }
      if (!isCurrent()) solver.publishAgain(name);
    }
  }

  private currentNotes(): string[] {
    return this.follower.state.gaps.size > 0 ? [LOST_INPUT_NOTE] : [];
  }

  private noticeLostInput(): void {
    if (this.notes.length > 0 || this.follower.state.gaps.size === 0) return;
    this.notes = this.currentNotes();
    for (const solver of this.solvers.values()) for (const name of solver.groups.keys()) solver.publishAgain(name);
  }

  private read(): Promise<Batch[]> {
    const { signal } = this.closing;
    const { positions } = this;
    const reading = this.context.retrier
      .run('read candidates', signal, () => this.reader.read(positions, READ_WAIT_MS, signal))
      .catch((error: unknown) => {
        if (!(error instanceof OffsetOutOfRangeError)) throw error;
        throw new StateLostError(`candidates were deleted before they were solved: ${error.message}. ${START_OVER}`);
      });
    const arrive = (): void => {
      this.hasArrived = true;
      this.arrival.notify();
    };
    reading.then(arrive, arrive);
    return reading;
  }

  private async solve(batches: readonly Batch[]): Promise<void> {
    this.reading = undefined;
    this.hasArrived = false;
    for (const batch of batches) {
      const steps = this.solvers.get(batch.partition)!.solve(batch, () => this.countGroups());
      await this.pacer.run(steps, this.signal);
    }
  }

  private countGroups(): number {
    let count = 0;
    for (let partition = 0; partition < this.context.topics.candidates.partitions; partition++) {
      count += this.solvers.get(partition)?.groups.size ?? this.follower.state.progress.get(partition)?.groups ?? 0;
    }
    return count;
  }

  private queueSearches(): void {
    for (const solver of this.solvers.values()) {
      for (const group of solver.groups.values()) if (group.searching) this.searchQueue.set(group, solver);
    }
  }

  private async search(): Promise<void> {
    const [group, solver] = this.searchQueue.entries().next().value!;
    this.searchQueue.delete(group);
    await this.pacer.run(group.load(), this.signal);
    group.search();
    solver.notice(group);
    if (group.searching) this.searchQueue.set(group, solver);
    this.timing.searched();
    await this.pacer.pause();
  }
}
