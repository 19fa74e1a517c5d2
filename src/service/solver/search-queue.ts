import type { GroupSolver } from './group-solver.js';
import type { PartitionSolver } from './partition-solver.js';

/** Groups take turns at the idle search. A search under way holds memory, so only the first few take part. */
export class SearchQueue {
  private readonly active = new Map<GroupSolver, PartitionSolver>();
  private readonly waiting = new Map<GroupSolver, PartitionSolver>();

  constructor(private readonly mostActive: number) {}

  get size(): number {
    return this.active.size + this.waiting.size;
  }

  add(group: GroupSolver, solver: PartitionSolver): void {
    if (!this.active.has(group)) this.waiting.set(group, solver);
  }

  /** The group whose turn it is, which goes to the back. */
  next(): [GroupSolver, PartitionSolver] {
    const { active, waiting } = this;
    const from = waiting.size > 0 && active.size < this.mostActive ? waiting : active;
    const [group, solver] = from.entries().next().value!;
    from.delete(group);
    active.set(group, solver);
    return [group, solver];
  }

  delete(group: GroupSolver): void {
    this.active.delete(group);
  }
}
