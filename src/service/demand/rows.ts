import type { DemandEntry } from '../../core/demand.js';
import { withDemand } from '../../core/demand-table.js';
import type { Objective } from '../../core/objective.js';
import type { Problem } from '../../core/problem.js';
import { referenceAt } from '../../core/sample/levels.js';
import type { SampleShape } from '../../core/sample/sample.js';
import { ALL_GROUPS } from '../../records/demand/mapping.js';
import type { DemandProgress } from '../formats/changelog.js';
import { type DemandRow, keyOfRow } from '../formats/demand.js';

/** The demand of one partition's groups. */
export class DemandRows {
  /** Of the groups whose rows are a sample that has ever been full. */
  readonly shapes = new Map<string, SampleShape>();
  private readonly byId = new Map<string, DemandRow>();
  private readonly byGroup = new Map<string, Set<DemandRow>>();
  /** The last objective, which groups with no rows of their own share. Weak, since it is as large as the demand. */
  private built:
    { readonly group: string; readonly base: Objective; readonly objective: WeakRef<Objective> } | undefined;

  constructor(rows: Iterable<DemandRow> = []) {
    for (const row of rows) this.set(keyOfRow(row), row);
  }

  get size(): number {
    return this.byId.size;
  }

  get sharedSize(): number {
    return this.byGroup.get(ALL_GROUPS)?.size ?? 0;
  }

  /** The groups that some row names. */
  get groups(): string[] {
    return [...this.byGroup.keys()].filter((group) => group !== ALL_GROUPS);
  }

  get groupCount(): number {
    return this.byGroup.size - Number(this.byGroup.has(ALL_GROUPS));
  }

  [Symbol.iterator](): Iterator<DemandRow> {
    return this.byId.values();
  }

  get(id: string): DemandRow | undefined {
    return this.byId.get(id);
  }

  /** Without a row it deletes the id. */
  set(id: string, row: DemandRow | undefined): void {
    const { byId, byGroup } = this;
    const former = byId.get(id);
    const peers = former && byGroup.get(former.group)!;
    if (peers?.delete(former!) && peers.size === 0) byGroup.delete(former!.group);
    this.built = undefined;
    if (!row) return void byId.delete(id);
    byId.set(id, row);
    if (!byGroup.get(row.group)?.add(row)) byGroup.set(row.group, new Set([row]));
  }

  setShape(group: string, shape: SampleShape): void {
    if (shape.level !== this.shapes.get(group)?.level) this.built = undefined;
    this.shapes.set(group, shape);
  }

  takeShapes(progress: DemandProgress | undefined): void {
    for (const [group, level, capacity] of progress?.samples ?? []) this.setShape(group, { level, capacity });
  }

  /** Without the rows that all groups share. */
  entriesOf(group: string): DemandEntry[] {
    return Array.from(this.byGroup.get(group) ?? [], ({ entry }) => entry);
  }

  /** With the rows that all groups share. */
  sizeOf(group: string): number {
    return this.sharedSize + (group === ALL_GROUPS ? 0 : (this.byGroup.get(group)?.size ?? 0));
  }

  entryOf(group: string, id: string): DemandEntry | undefined {
    const row = this.byId.get(id);
    return row?.group === group || row?.group === ALL_GROUPS ? row.entry : undefined;
  }

  /** The problem with the group's present demand, which later changes leave alone. */
  problemOf(group: string, problem: Problem): Problem {
    return { ...problem, objective: this.objectiveOf(group, problem.objective) };
  }

  private objectiveOf(name: string, base: Objective): Objective {
    const { built, byGroup } = this;
    const group = byGroup.has(name) ? name : ALL_GROUPS;
    const known = built?.group === group && built.base === base && built.objective.deref();
    if (known) return known;
    const level = this.shapes.get(group)?.level ?? 0;
    const entries = [...new Set([group, ALL_GROUPS])].flatMap((one) => this.entriesOf(one));
    const objective = withDemand(base, level > 0 ? entries.flatMap((one) => referenceAt(level, one) ?? []) : entries);
    this.built = { group, base, objective: new WeakRef(objective) };
    return objective;
  }
}
