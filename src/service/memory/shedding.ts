import { MARKS } from '../../core/memory/policy.js';
import type { Follower } from '../follower/follower.js';
import type { Context } from '../runtime/context.js';
import type { PartitionSolver } from '../solver/partition-solver.js';
import { largestOf } from './cuts.js';

const ROUNDS = 3;
const MOST_AT_ONCE = 0.7;
/** About this share of a small heap is the program's own. */
const FIXED_SHARE = 0.2;

/**
 * The steps that lose something: guesses of the largest groups, and then new groups. `settle` commits, and waits for the
 * follower, which holds each element until it has read the tombstone.
 */
export async function shedGuesses(
  { memory }: Context,
  { state }: Follower,
  solvers: ReadonlyMap<number, PartitionSolver>,
  settle: () => Promise<void>,
): Promise<void> {
  // A refresh may free enough to spare the guarantee.
  await settle();
  for (let round = 0; memory.check(); round++) {
    if (round === ROUNDS) {
      if (memory.gauge.share >= MARKS.refusing) memory.reach(3);
      break;
    }
    const { share } = memory.gauge;
    const own = [...state.groups.values()].filter(({ partition }) => solvers.has(partition));
    memory.reach(2);
    // If a round was not enough, more of the memory is fixed than was thought.
    const excess = Math.min(MOST_AT_ONCE, (2 ** round * (share - MARKS.aim)) / (share - FIXED_SHARE));
    for (const { group, part } of largestOf(own, excess)) solvers.get(group.partition)!.shed(group.name, 1 - part);
    await settle();
  }
  memory.isShort = false;
}
