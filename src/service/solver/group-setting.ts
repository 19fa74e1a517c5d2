import type { DemandState } from '../demand/state.js';
import type { PartitionTables } from '../tables/partition-tables.js';
import type { Truncations } from '../truncations.js';
import type { Horizon } from './horizon.js';
import type { PartitionGoal } from './partition-goal.js';
import type { Tally } from './tally.js';

/** What a group is given by its partition's solver. */
export interface GroupSetting {
  readonly name: string;
  readonly partition: number;
  /** As it was when the group's solver was made. */
  readonly goal: PartitionGoal;
  readonly tally: Tally;
  readonly truncations: Truncations;
  readonly horizon: Horizon;
  readonly tables: PartitionTables | undefined;
  readonly demand: DemandState | undefined;
  /** False while it must have a solution, even with no element. */
  readonly mayFree: (name: string) => boolean;
}
