import type { MemoryGauge } from '../../core/memory/gauge.js';
import { MIB } from '../../core/memory/probe.js';
import type { GroupSolver } from '../solver/group-solver.js';

/** Times the square root of the memory in MiB: 68 engines in 128 MiB, and 384 in 4 GiB. Each takes some 60 KB. */
const ENGINES = 6;
/** While more groups wait than there is room for, no engine lasts until its next use. So few are kept, and die young. */
const PASSING_ENGINES = 24;

/** Keeps only so many small groups' engines. The others are built again from their elements when a candidate comes. */
export class LoadedGroups {
  readonly capacity: number;
  /** True once there have been as many small groups as it has room for. */
  hasFilled = false;
  private room: number;
  private hasMany = false;
  /** The least lately used first. */
  private readonly saved = new Set<GroupSolver>();
  private readonly unsaved = new Set<GroupSolver>();

  constructor(private readonly gauge: MemoryGauge) {
    this.capacity = this.room = Math.ceil(ENGINES * Math.sqrt(gauge.limitBytes / MIB));
  }

  /** True if only a commit can make room. */
  get isCrowded(): boolean {
    return this.unsaved.size > this.room;
  }

  /** So many groups wait to be solved or saved. */
  expect(groups: number): void {
    this.room = groups > this.room ? Math.min(this.capacity, PASSING_ENGINES) : this.capacity;
  }

  forget(group: GroupSolver): void {
    this.saved.delete(group);
    this.unsaved.delete(group);
  }

  /** To be called after each use of a group. */
  touch(group: GroupSolver): void {
    const { saved, unsaved } = this;
    this.forget(group);
    if (group.canUnload) (group.isUnsaved ? unsaved : saved).add(group);
    if (!this.hasMany && saved.size + unsaved.size > PASSING_ENGINES) {
      this.hasMany = true;
      this.gauge.expectTurnover();
    }
    this.hasFilled ||= saved.size + unsaved.size >= this.capacity;
    if (saved.size + unsaved.size <= this.room) return;
    // Each unloaded engine is garbage that has lived long.
    this.gauge.collectSooner();
    for (const oldest of saved) {
      if (oldest === group || saved.size + unsaved.size <= this.room) return;
      saved.delete(oldest);
      if (!oldest.isUnsaved) oldest.unload();
    }
  }
}
