import type { Problem } from '../../core/problem.js';
import type { DemandState } from '../demand/state.js';
import type { PartitionTables } from '../tables/partition-tables.js';
import type { Truncations } from '../truncations.js';
import type { Horizon } from './horizon.js';
import type { Tally } from './tally.js';

/** What a group is given by its partition's solver. */
export interface GroupSetting {
  readonly name: string;
  readonly partition: number;
  readonly problem: Problem;
  readonly tally: Tally;
  readonly truncations: Truncations;
  readonly horizon: Horizon;
  readonly tables: PartitionTables | undefined;
  readonly demand: DemandState | undefined;
}
