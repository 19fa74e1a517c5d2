import type { Problem } from '../../core/problem.js';
import { problemOfGroup } from '../../objectives/by-group.js';
import { annexedMessageIn } from '../formats/annex.js';
import type { OwnWrites } from '../topics/own-writes.js';
import { FormatError, NewerFormatError, START_OVER, StateLostError } from '../runtime/errors.js';
import {
  type ChangelogEntry,
  changeOf,
  type Checkpoint,
  decodeEntry,
  type ElementChange,
  type FilesPart,
  type Gap,
  type Goal,
  type GroupHeader,
  type Manifest,
  type Origin,
  type Progress,
  type Source,
  watermarkKey,
} from '../formats/changelog.js';
import { DemandCopy } from '../demand/copy.js';
import type { SavedDemand } from '../formats/demand.js';
import { changeInPlace } from '../formats/in-place.js';
import type { Stub } from '../formats/stub.js';
import { type Batch, type Position } from '../topics/log.js';
import { Truncations } from '../truncations.js';
import type { HeldIds } from './held-ids.js';
import { GroupState, type SavedGroup } from './group-state.js';

export interface SavedPartition {
  readonly progress: Progress;
  readonly goal?: Goal;
  readonly truncations: readonly Source[];
  readonly groups: ReadonlyMap<string, SavedGroup>;
  readonly stubs: Map<string, Stub>;
  readonly demand?: SavedDemand;
}

function put<Key, Value>(map: Map<Key, Value>, key: Key, value: Value | null): void {
  if (value === null) map.delete(key);
  else map.set(key, value);
}

export function unreadableRecord({ topic, partition, offset }: Position, error: FormatError): StateLostError {
  const advice =
    error instanceof NewerFormatError ? 'Upgrade this member' : `Only streamcover may write there. ${START_OVER}`;
  const place = `offset ${offset} in partition ${partition} of ${topic}`;
  return new StateLostError(`cannot read ${place}: ${error.message}. ${advice}`, { cause: error });
}

/** Throws if a batch of one of the service's own topics has a hole. */
export function checkReadable({ topic, partition, unreadable: [first] }: Batch): void {
  if (first) throw unreadableRecord({ topic, partition, offset: first.firstOffset }, new FormatError(first.reason));
}

/** The latest value of each changelog key. No record depends on another, so their order does not matter. */
export class ChangelogState {
  readonly groups = new Map<string, GroupState>();
  /** The groups that `free` has taken out of `groups`. */
  readonly stubs = new Map<string, Stub>();
  /** By changelog partition. */
  readonly manifests = new Map<number, Manifest>();
  readonly progress = new Map<number, Progress>();
  readonly goals = new Map<number, Goal>();
  readonly demands = new Map<number, DemandCopy>();
  /** The partitions whose last transaction is half read. */
  readonly midTransaction = new Set<number>();
  /** The partitions that hold any record. */
  readonly written = new Set<number>();
  /** By input partition. */
  readonly checkpoints = new Map<number, Checkpoint>();
  /** The goal that each was last gone through under, once that has changed. */
  readonly audits = new Map<number, Goal>();
  readonly gaps = new Map<number, Gap>();
  readonly truncations = new Truncations();
  origin: Origin | undefined;
  /** By digest and part. */
  readonly files = new Map<string, Map<number, FilesPart>>();
  /** The groups whose replicas are behind their records. */
  readonly changed = new Set<GroupState>();

  /** By partition, the ids that have gone in this transaction. They stay held, since its headers may ask for that. */
  private readonly released = new Map<number, [id: string, group: string][]>();
  /** The groups whose last record says that they are freed. */
  private readonly emptied = new Set<GroupState>();
  /** By partition. */
  private readonly stubCounts = new Map<number, number>();
  /** Takes the records of the groups that are not wanted. */
  private readonly bin = new GroupState('', -1);

  /** `held` is told of each id that is stored or goes. */
  constructor(
    private readonly held?: HeldIds,
    private readonly wanted?: ReadonlySet<string>,
    private readonly wantsDemand = true,
  ) {
    this.bin.drop({ keepsIds: false });
  }

  watermarkOf(inputPartition: number): Checkpoint | undefined {
    return this.checkpoints.get(watermarkKey(inputPartition));
  }

  /** Those that count toward `maxGroups`. A partition's progress counts its stubs too, as release 8c16965 does. */
  groupsIn(partition: number): number {
    return Math.max(0, (this.progress.get(partition)?.groups ?? 0) - (this.stubCounts.get(partition) ?? 0));
  }

  /** The last time at which a watermark found new input. */
  get inputMovedAt(): number {
    let latest = 0;
    for (const { watermark } of this.checkpoints.values()) latest = Math.max(latest, watermark?.movedAt ?? 0);
    return latest;
  }

  /** The same, or at which a solver read more of the demand. */
  get movedAt(): number {
    return Math.max(this.inputMovedAt, ...[...this.demands.values()].map(({ progress }) => progress?.movedAt ?? 0));
  }

  /** Yields after each record. */
  *applyBatch(batch: Batch, ownWrites?: OwnWrites<ElementChange>): Generator<void, void, void> {
    const { topic, partition, records } = batch;
    checkReadable(batch);
    while (records.next()) {
      try {
        const change = ownWrites?.take(partition, records) ?? changeInPlace(records);
        if (change) this.applyChange(partition, change);
        else this.apply(partition, decodeEntry(annexedMessageIn(records)));
      } catch (error) {
        throw error instanceof FormatError
          ? unreadableRecord({ topic, partition, offset: records.offset }, error)
          : error;
      }
      yield;
    }
  }

  apply(partition: number, { kind, key, value }: ChangelogEntry): void {
    this.written.add(partition);
    // A screen's records may lie within a solver's transaction, which ends with its progress.
    if (kind === 'progress') this.endTransaction(partition);
    else if (!['checkpoint', 'audit', 'gap', 'manifest', 'files'].includes(kind)) this.midTransaction.add(partition);
    switch (kind) {
      case 'manifest':
        return put(this.manifests, partition, value);
      case 'progress':
        return put(this.progress, partition, value);
      case 'checkpoint':
        return put(this.checkpoints, key[0], value);
      case 'audit':
        return put(this.audits, key[0], value);
      case 'gap':
        return put(this.gaps, key[0], value);
      case 'goal':
        return put(this.goals, partition, value);
      case 'origin':
        this.origin = value ?? undefined;
        return;
      case 'truncate':
        return value ? void this.truncations.add(value) : undefined;
      case 'group':
        return this.setHeader(this.changing(key[0], partition), value ?? undefined);
      case 'guess': {
        const group = this.changing(key[0], partition);
        return put(group.guesses, key[1], group.isDropped ? null : value);
      }
      case 'row':
        return this.changing(key[0], partition).setRow(key[1], value?.json);
      case 'answers':
        return put(this.changing(key[0], partition).blocks, key[1], value);
      case 'proof':
        this.changing(key[0], partition).openProof().entry = value ?? undefined;
        return;
      case 'prices':
        return put(this.changing(key[0], partition).openProof().parts, key[1], value);
      case 'demand':
        return this.demandOf(partition)?.set(key[0], value, this.demands.values());
      case 'demandProgress':
        return this.demandOf(partition)?.setProgress(value);
      case 'files': {
        const parts = this.files.get(key[0]) ?? new Map<number, FilesPart>();
        put(parts, key[1], value);
        return put(this.files, key[0], parts.size > 0 ? parts : null);
      }
      case 'element':
        return this.applyChange(partition, changeOf(key, value));
    }
  }

  /** The group's own problem, with its references or its demand as far as the changelog has been read. */
  problemOf({ name, partition }: Pick<GroupState, 'name' | 'partition'>, problem: Problem): Problem {
    const own = problemOfGroup(problem, name);
    return this.demands.get(partition)?.rows.problemOf(name, own) ?? own;
  }

  /** A copy that later records leave alone, or undefined if the partition's records do not add up. */
  snapshot(partition: number): SavedPartition | undefined {
    const groups = new Map<string, SavedGroup>();
    for (const group of this.groups.values()) {
      if (group.partition !== partition) continue;
      const saved = group.snapshot();
      if (!saved) return undefined;
      groups.set(group.name, saved);
    }
    const stubs = new Map([...this.stubs].filter(([, stub]) => stub.partition === partition));
    const progress = this.progress.get(partition);
    const demand = this.demands.get(partition);
    return progress?.groups === groups.size + stubs.size && demand?.addsUp !== false
      ? {
          progress,
          goal: this.goals.get(partition),
          groups,
          stubs,
          truncations: this.truncations.all,
          demand: demand?.snapshot(),
        }
      : undefined;
  }

  /** Drops the elements that a fresh read of the group lacks, whose tombstones were cleaned before they were read. */
  dropElementsNotIn(fresh: GroupState | undefined, group: GroupState): void {
    for (const id of group.heldIds()) {
      const isGone = !fresh?.holds(id) && !fresh?.cut?.has(id);
      if (isGone) this.setElement(group.partition, { group: group.name, id, element: null });
    }
  }

  drop(group: GroupState, options: { keepsIds: boolean }): void {
    const ids = group.heldIds();
    group.drop(options);
    for (const id of ids) if (!group.holds(id)) this.held?.delete(id, group.name);
  }

  /** Keeps only the stubs of the groups that their solvers have freed, and returns those groups. */
  free(): GroupState[] {
    const emptied = [...this.emptied];
    this.emptied.clear();
    for (const group of emptied) {
      // It may have missed tombstones.
      this.drop(group, { keepsIds: false });
      this.groups.delete(group.name);
      this.changed.delete(group);
      this.stubs.set(group.name, group.stub);
      this.countStubs(group.partition, 1);
    }
    return emptied;
  }

  /** Fills a dropped group from a fresh read, and returns it. */
  adopt(fresh: GroupState): GroupState {
    const group = this.changing(fresh.name, fresh.partition);
    for (const { id } of fresh.elements.list()) if (!group.holds(id)) this.held?.add(id, group.name);
    group.refill(fresh);
    return group;
  }

  private demandOf(partition: number): DemandCopy | undefined {
    if (this.wantsDemand && !this.demands.has(partition)) this.demands.set(partition, new DemandCopy());
    return this.demands.get(partition);
  }

  private endTransaction(partition: number): void {
    this.midTransaction.delete(partition);
    for (const [id, group] of this.released.get(partition) ?? []) this.held?.delete(id, group);
    this.released.delete(partition);
  }

  /** A row whose update was unusable stays watched, so that its solver hears when it is mended. */
  private setHeader(group: GroupState, header: GroupHeader | undefined): void {
    for (const [id] of header?.caveats?.unusable ?? []) this.held?.add(id, group.name);
    for (const [id] of group.header?.caveats?.unusable ?? []) this.held?.delete(id, group.name);
    group.header = header;
    if (header?.freedAsOf !== undefined && group !== this.bin) this.emptied.add(group);
  }

  private countStubs(partition: number, more: number): void {
    this.stubCounts.set(partition, (this.stubCounts.get(partition) ?? 0) + more);
  }

  private applyChange(partition: number, change: ElementChange): void {
    this.written.add(partition);
    this.midTransaction.add(partition);
    this.setElement(partition, change);
  }

  private setElement(partition: number, { group, id, element, source }: ElementChange): void {
    const state = this.changing(group, partition);
    const wasHeld = state.holds(id);
    state.setElement(id, element, source);
    if (state.holds(id) === wasHeld) return;
    if (!wasHeld) this.held?.add(id, group);
    else if (!this.held || !this.midTransaction.has(partition)) this.held?.delete(id, group);
    else if (!this.released.get(partition)?.push([id, group])) this.released.set(partition, [[id, group]]);
  }

  private changing(name: string, partition: number): GroupState {
    if (this.wanted?.has(name) === false) return this.bin;
    const group = this.groups.get(name) ?? this.addGroup(name, partition);
    this.changed.add(group);
    if (this.emptied.size > 0) this.emptied.delete(group);
    return group;
  }

  private addGroup(name: string, partition: number): GroupState {
    const stub = this.stubs.get(name);
    const group = stub ? GroupState.fromStub(name, stub) : new GroupState(name, partition);
    if (this.stubs.delete(name)) this.countStubs(partition, -1);
    this.groups.set(name, group);
    return group;
  }
}
