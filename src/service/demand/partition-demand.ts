import { isDeepStrictEqual } from 'node:util';
import { RecordError } from '../../core/errors.js';
import { ALL_GROUPS } from '../../records/demand/mapping.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import { encodeEntry } from '../formats/changelog.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import type { SavedDemand } from '../formats/demand.js';
import { PART_SEPARATOR } from '../formats/solution.js';
import type { Context } from '../runtime/context.js';
import type { GroupSolver } from '../solver/group-solver.js';
import { SampleRules } from '../sample/sample-rules.js';
import { withSourceRecords } from '../solver/source-records.js';
import { tooManyGroups } from '../topics/dead-letters.js';
import { addressed, type OutgoingRecord, type Position } from '../topics/log.js';
import type { Range } from '../topics/read-ranges.js';
import type { DemandNews } from './news.js';
import { DemandState } from './state.js';
import { type TableOwner, TableRules } from './table-rules.js';
import { checkDemandSize } from './topic.js';

/** Each look for expired rows goes through them all. */
const LEAST_EXPIRY_MS = 250;

/** The partition's solver. */
interface DemandSolver {
  readonly partition: number;
  readonly groups: ReadonlyMap<string, GroupSolver>;
  notice(group: GroupSolver): void;
  publishAgain(name: string): void;
}

/** What goes with the transaction that holds the rows. */
interface Saving {
  /** For tools that watch lag. */
  readonly positions: readonly Position[];
  letters(): Promise<DeadLetter[]>;
  /** To be called once it has committed. */
  report(): void;
}

/** Takes the demand's news for one partition's solver, and tells its groups. */
export class PartitionDemand {
  readonly state: DemandState;
  private readonly table: TableRules | SampleRules;
  private expiredAt = -Infinity;
  private taken = 0;
  private letters: DeadLetter[] = [];
  /** Letters whose messages were not kept, since they seemed good when they were read. */
  private lateLetters: DeadLetter[] = [];

  constructor(
    private readonly context: Context,
    private readonly solver: DemandSolver,
    private readonly copy: ChangelogState,
    saved: SavedDemand | undefined,
  ) {
    const rowsElsewhere = (): number =>
      [...copy.demands].reduce(
        (sum, [partition, { rows }]) => sum + (partition === solver.partition ? 0 : rows.size),
        0,
      );
    const state = (this.state = new DemandState(context, saved, { inputOrigin: copy.origin?.offsets, rowsElsewhere }));
    const owner: TableOwner = {
      partition: solver.partition,
      checkGroup: (group) => this.checkGroup(group),
      checkSize: (group) => this.checkSize(group),
      changed: (group, id) => this.tell(group, id),
      refuse: (letter) => void this.lateLetters.push(letter),
    };
    this.table = state.samples
      ? new SampleRules(context, state, state.samples, owner)
      : new TableRules(context, state, owner);
  }

  get unsavedRecords(): number {
    return this.state.unsavedRows + this.letters.length + this.lateLetters.length;
  }

  /** At a cold start the whole demand is read first, so that no answer is for a part of it. */
  get isLoading(): boolean {
    return this.solver.groups.size === 0 && this.state.asOf === undefined;
  }

  /** The groups that must have a solution by now. */
  get groups(): string[] {
    return this.isLoading || this.state.isRereading ? [] : this.state.rows.groups;
  }

  /** By the clock's `now`: when a row may expire. */
  get dueAt(): number {
    const { clock, demand } = this.context;
    const { windowMs } = demand!.rules;
    if (windowMs === Infinity) return Infinity;
    return clock.now() + Math.max(this.table.oldest + windowMs, this.expiredAt + LEAST_EXPIRY_MS) - clock.wallTime();
  }

  /** Yields after each change. The feed starts where the solver that is furthest behind does. */
  *take(news: DemandNews): Generator<void> {
    const { context, state } = this;
    const notes = (): string => JSON.stringify([state.notes, state.voidingNotes, state.isRereading]);
    const before = notes();
    const changes = news.changes.filter(({ source }) => source.offset >= (state.offsets[source.partition] ?? 0));
    for (const change of changes) {
      // Every partition's solver reads the message, and one letter is enough.
      if (!change.letter) this.taken++;
      else if (this.solver.partition === 0 && !state.samples) this.letters.push(change.letter);
      this.table.apply(change);
      yield;
    }
    if (changes.length > 0) state.movedAt = context.clock.wallTime();
    if (news.isMissing) this.table.removeAll(news.isMissing);
    for (const refill of news.refills ?? []) {
      (this.table as SampleRules).refill(refill);
      if (this.solver.groups.has(refill.group)) this.solver.publishAgain(refill.group);
      yield;
    }
    state.advance(news);
    if (notes() !== before) this.publishAgain();
  }

  /** Has the topic read again under another goal. The rows stay until then. */
  rewind(reading: string, topic: readonly Range[]): void {
    const { state } = this;
    state.rewind(reading, topic);
    // A sample could not tell which of its rows a filtered event is.
    if (state.samples) this.table.removeAll(({ partition, offset }) => offset >= state.offsets[partition]!);
    this.publishAgain();
  }

  expire(): void {
    const { clock, demand } = this.context;
    if (this.dueAt > clock.now()) return;
    const { notes } = this.state;
    const now = (this.expiredAt = clock.wallTime());
    this.table.removeAll(({ timestamp }) => demand!.rules.isExpired(timestamp, now));
    if (!isDeepStrictEqual(notes, this.state.notes)) this.publishAgain();
  }

  /** Adds what has changed to `out`. */
  *save(out: OutgoingRecord[]): Generator<void, Saving> {
    const { context, letters, lateLetters, solver, state, taken } = this;
    const topic = context.demand!.topic.name;
    // The screens count the input's records, and commit its offsets.
    const isFirst = solver.partition === 0 && !state.samples;
    const positions =
      isFirst && state.isUnsaved ? state.offsets.map((offset, partition) => ({ topic, partition, offset })) : [];
    [this.letters, this.lateLetters, this.taken] = [[], [], 0];
    for (const entry of state.takeChanges()) {
      out.push(addressed(context.topics.changelog.name, solver.partition, encodeEntry(entry)));
      yield;
    }
    return {
      positions,
      letters: async () => [...letters, ...(await withSourceRecords(context, topic, lateLetters))],
      report: () =>
        void context.events.emit('demandRead', {
          taken: isFirst ? taken : 0,
          deadLettered: letters.length + lateLetters.length,
        }),
    };
  }

  private tell(name: string, id: string): void {
    const { solver } = this;
    for (const group of name === ALL_GROUPS ? solver.groups.values() : [solver.groups.get(name)]) {
      group?.followDemand(id);
      if (group) solver.notice(group);
    }
  }

  private publishAgain(): void {
    for (const name of this.solver.groups.keys()) this.solver.publishAgain(name);
  }

  private checkGroup(group: string): void {
    const { context, copy, solver, state } = this;
    if (solver.groups.has(group) || state.rows.sizeOf(group) > state.rows.sharedSize) return;
    if (group.includes(PART_SEPARATOR)) throw new RecordError('invalid-group', 'the group holds a NUL character');
    const { maxGroups } = context.settings.service;
    let count = Math.max(solver.groups.size, state.rows.groupCount);
    for (const partition of copy.progress.keys())
      if (partition !== solver.partition)
        count += Math.max(copy.groupsIn(partition), copy.demands.get(partition)?.rows.groupCount ?? 0);
    if (count >= maxGroups) throw tooManyGroups(group, maxGroups);
  }

  checkSize(group = ALL_GROUPS): void {
    const { demand, settings } = this.context;
    const { rows, samples, dimensions = 1 } = this.state;
    if (samples) return;
    const copies = rows.sharedSize * Math.max(0, this.solver.groups.size - 1);
    const size = { rows: rows.size + copies, rowsOfGroup: rows.sizeOf(group), dimensions };
    checkDemandSize(demand!.topic.name, size, settings.demand!.maxRecords);
  }
}
