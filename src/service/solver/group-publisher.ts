import { isSameVersion, type Element } from '../../core/element.js';
import type { Engine } from '../../core/engine.js';
import type { Objective } from '../../core/objective.js';
import type { Solution } from '../../core/solution.js';
import { describeDemand } from '../../core/state/share.js';
import { notesOnGroup } from '../../objectives/by-group.js';
import { notesOnBase64 } from '../corrections.js';
import type { SavedGroup } from '../follower/group-state.js';
import type { Candidate } from '../formats/candidate.js';
import type { ChangelogEntry } from '../formats/changelog.js';
import type { Stub } from '../formats/stub.js';
import type { PublishedSolution } from '../monitor.js';
import type { Context } from '../runtime/context.js';
import type { GroupTables } from '../tables/group-tables.js';
import type { OutgoingRecord } from '../topics/log.js';
import type { Caveats } from './caveats.js';
import type { GroupHistory } from './group-history.js';
import type { GroupRecords, Publishing } from './group-records.js';
import type { GroupSetting } from './group-setting.js';
import { notesOnStored, UnseenIds } from './input-notes.js';
import { LooseBounds } from './loose-bounds.js';
import { conflictNote, FREED_NOTE, INCOMPLETE_NOTE, isConflictNote } from './notes.js';
import type { PartitionGoal } from './partition-goal.js';
import { Stability, type Work } from './stability.js';
import { StoredRows } from './stored-rows.js';

const NO_BOUND = { lowerBound: null, upperBound: null, gap: null };

/** What it shares with the group's solver. The engine must be loaded. */
interface Parts {
  engine(): Engine;
  /** As the settings give it, without the demand's changes. */
  objective(): Objective;
  /** True if no further pass is called for. */
  isProved(): boolean;
  readonly records: GroupRecords;
  readonly history: GroupHistory;
  readonly caveats: Caveats | undefined;
}

/** What one group tells its readers, and when: its solutions with their notes, and its rows and assignments. */
export class GroupPublisher {
  /** True if the next transaction is to have a solution. */
  hasNews: boolean;
  readonly stability: Stability;
  rows: StoredRows | undefined;
  readonly tables: GroupTables | undefined;
  readonly unseen: UnseenIds;
  /** The epoch that began with the last change in how records are read. */
  private rereadEpoch: number | undefined;
  private demandKey: string;
  /** What deletes the saved rows, once no rule needs them. */
  private released: ChangelogEntry[] = [];
  private conflict: string | undefined;
  private readonly bounds = new LooseBounds();

  constructor(
    private readonly context: Context,
    private readonly setting: GroupSetting,
    private readonly parts: Parts,
    { saved, work }: { saved: SavedGroup | undefined; work: Work },
  ) {
    this.unseen = new UnseenIds(setting.goal.problem, saved?.header.unseen);
    if (!saved) this.unseen.restart(setting.goal.problem);
    this.stability = new Stability(context.clock, setting.horizon, setting.goal.problem.effort, work);
    this.rows = setting.goal.keepsRows ? new StoredRows(setting.name, saved) : undefined;
    this.tables = setting.tables?.forGroup(setting.name, setting.horizon, this.rows);
    this.rereadEpoch = saved?.header.heldUntil;
    this.demandKey = setting.goal.demandReading.key;
    this.hasNews = !saved || this.isHeld;
  }

  /** True while rows are fetched, or records read again for other rules. An answer could break those until then. */
  get isHeld(): boolean {
    const { rows, setting } = this;
    return (
      rows?.isIncomplete === true || this.heldUntil !== undefined || setting.demand?.isReadAs(this.demandKey) === false
    );
  }

  /** The epoch whose review solutions wait for, if any. */
  get heldUntil(): number | undefined {
    const { rereadEpoch = -Infinity } = this;
    return rereadEpoch > this.parts.history.reviewedEpoch ? rereadEpoch : undefined;
  }

  /** True if the solution or the tables were waiting for the group to turn stable, and it has. */
  get isRipe(): boolean {
    const { stability, tables } = this;
    return (!stability.published.stable || tables?.isStale === true) && stability.judge().stable === true;
  }

  /** Takes over what only the former owner's last solution says. */
  recall(latest: PublishedSolution | undefined): void {
    this.conflict = latest?.notes.find(isConflictNote);
    this.parts.records.lastSeen = latest;
    if (latest) this.stability.goOnFrom(latest);
    if (latest) this.bounds.recall(latest);
    if (latest?.asOf) this.setting.horizon.isPastFirstBacklog = true;
  }

  /** For a freed group that returns. Only a solution whose transaction has lost its markers can be later than its stub. */
  recallStub({ sequence, asOf }: Stub, latest: PublishedSolution | undefined): void {
    this.stability.goOnFrom({ asOf, stable: true });
    if (latest && latest.sequence > sequence) this.recall(latest);
  }

  /** To be called once the engine has the new goal. */
  follow(goal: PartitionGoal, former: PartitionGoal): void {
    const engine = this.parts.engine();
    if (goal.reading.key !== former.reading.key) this.holdUntil(engine.epoch);
    this.demandKey = goal.demandReading.key;
    this.unseen.restart(goal.problem);
    if (goal.keepsRows) this.rows ??= new StoredRows(this.setting.name, { elements: engine.stored() });
    else [this.released, this.rows] = [this.released.concat(this.rows?.deletions() ?? []), undefined];
    this.answerChanged();
  }

  holdUntil(epoch: number): void {
    this.rereadEpoch = epoch;
  }

  answerChanged(): void {
    this.hasNews = true;
    this.tables?.answerChanged();
  }

  /** For an event whose id is stored with other content. True if it is the first. */
  noteConflict({ element, inputPartition: partition, inputOffset: offset }: Candidate): boolean {
    if (this.conflict !== undefined) return false;
    this.conflict = conflictNote(element.id);
    this.context.logger.warn({ group: this.setting.name, partition, offset }, this.conflict);
    return true;
  }

  /** True if a row has changed. Events have no versions, but one that comes again as it was brings its row. */
  keepRow(element: Element, { element: { row }, isReview }: Candidate, isStored: boolean): boolean {
    const { rows } = this;
    if (!rows) return false;
    const mayRepeat = !isStored && !this.context.rules.isChanging && row !== undefined;
    const stored = mayRepeat ? this.parts.engine().element(element.id) : undefined;
    const isRepeat = stored && isSameVersion(stored, element) && !(isReview && rows.get(element.id));
    if (!(isStored || isRepeat) || !rows.set(element.id, row)) return false;
    this.tables?.rowChanged();
    return true;
  }

  /** Adds the rows' changes to `out`. `removed` may list elements that were only written again. */
  followStore(out: OutgoingRecord[], removed: readonly string[]): void {
    const engine = this.parts.engine();
    const entries = [...this.released.splice(0), ...(this.rows?.takeChanges(engine, removed) ?? [])];
    for (const entry of entries) this.parts.records.writeEntry(out, entry);
    if (!this.tables || !this.context.rules.isChanging) return;
    // No screen forwards the delete of a row that is not stored, so the tables must let go of it now.
    for (const id of removed) if (!engine.has(id)) this.tables.withdrawn(id);
  }

  /** The solution, if there is news, and with it whatever the tables are due. */
  *publish(out: OutgoingRecord[], { notes, encoder }: Publishing, { isLast }: { isLast: boolean }): Generator<void> {
    if (this.isHeld) return;
    const { parts, stability, tables } = this;
    this.hasNews ||= isLast || (this.bounds.isWithholding && this.isBoundFinal);
    const changed = this.hasNews ? this.solution(notes) : undefined;
    if (changed) stability.work = { ...stability.work, isShort: changed.status !== 'met' };
    const standing = stability.judge();
    const isStable = standing.stable === true;
    const hasWritten = tables && (yield* tables.write(parts.engine(), { isStable }));
    if (!changed && !hasWritten && !(isStable && (!stability.published.stable || stability.isDated))) return;
    const solution = changed ?? this.solution(notes);
    if (isStable) solution.notes.push(...(yield* notesOnStored(parts.engine(), solution)));
    // Another group may have the id.
    if (isStable && solution.settled && this.context.settings.input.groupBy === undefined)
      solution.notes.push(...this.unseen.notes);
    if (isLast) solution.notes.push(FREED_NOTE);
    parts.records.publish(out, { ...solution, ...standing }, encoder);
    stability.publish(standing);
    this.hasNews = false;
  }

  /** After a takeover a pass may seem due, though the former owner had ended its work. */
  private get isBoundFinal(): boolean {
    return this.stability.isIdle || this.parts.isProved();
  }

  private solution(notes: Publishing['notes']): Solution {
    const { history, caveats } = this.parts;
    const { demand, name } = this.setting;
    const engine = this.parts.engine();
    const solution = this.bounds.vet(engine.solution(), { isFinal: this.isBoundFinal });
    const voiding = [
      ...notes.voiding,
      ...(history.isComplete ? [] : [INCOMPLETE_NOTE]),
      ...(demand?.voidingNotes ?? []),
    ];
    const others = [
      ...(this.conflict === undefined ? [] : [this.conflict]),
      ...(caveats?.notes ?? []),
      ...notesOnGroup(this.parts.objective(), name),
      ...(demand?.notesOn(name) ?? []),
      ...notesOnBase64(solution.elements, this.context.settings.input),
      ...(this.tables?.notesOn(solution.elements) ?? []),
      ...this.context.notes,
      ...notes.others,
    ];
    const unknown = voiding.length > 0 && { ...NO_BOUND, ...describeDemand(engine.problem, false), settled: false };
    return { ...solution, ...unknown, notes: [...solution.notes, ...voiding, ...others] };
  }
}
