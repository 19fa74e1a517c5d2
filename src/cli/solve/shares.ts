import { UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { targetOfShare, Universe } from '../../core/state/universe.js';
import type { Input } from '../input.js';
import { Groups } from './groups.js';

/** Reads the input once, and gives each group's target as a share of the value of all its elements. */
export async function targetsOfShare(
  input: Input,
  objective: Objective,
  percent: number,
  maxGroups: number,
): Promise<Map<string, number>> {
  if (!objective.shares) throw new UsageError(`--target takes a share only for coverage and its kin, not for ${objective.name}; give a number`);
  const groups = new Groups(maxGroups, () => new Universe(objective));
  await input.pass(({ group, element }) => groups.of(group).offer(element));
  const targets = new Map<string, number>();
  for (const [group, { elements }] of groups) {
    const target = targetOfShare(objective, percent, elements);
    if (target === 0) {
      const owner = groups.size > 1 ? `the group ${JSON.stringify(group)}` : 'the input';
      throw new UsageError(`${owner} has no items of any value, so --target ${percent}% asks for nothing`);
    }
    targets.set(group, target);
  }
  return targets;
}
