import { UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import type { Items } from '../../objectives/coverage.js';
import type { Input } from '../input.js';
import { Groups } from './groups.js';

/** The engine adds the same values in another order, so the whole must not be missed by a rounding error. */
const ROUNDING = 1e-12;

/** Reads the input once, and gives each group's target as a share of the value of all its items. */
export async function targetsOfShare(
  input: Input,
  coverage: Objective,
  percent: number,
  maxGroups: number,
): Promise<Map<string, number>> {
  const groups = new Groups(maxGroups, () => new Set<string>());
  await input.pass(({ group, element }) => {
    const items = groups.of(group);
    for (const item of element.payload as Items) items.add(item);
  });
  const targets = new Map<string, number>();
  for (const [group, items] of groups) {
    const total = coverage.value([{ id: 'all', weight: 0, payload: [...items] }]);
    if (total === 0) {
      const owner = groups.size > 1 ? `the group ${JSON.stringify(group)}` : 'the input';
      throw new UsageError(`${owner} has no items of any value, so --target ${percent}% asks for nothing`);
    }
    const target = ((total * percent) / 100) * (1 - ROUNDING);
    const countsItems = Object.keys(coverage.settings ?? {}).length === 0;
    targets.set(group, countsItems ? Math.ceil(target) : target);
  }
  return targets;
}
