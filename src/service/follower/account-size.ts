import type { Element } from '../../core/element.js';
import type { Objective } from '../../core/objective.js';
import { holdsNames, payloadKindOf } from '../../core/payload-kind.js';
import { itemizationOf } from '../../objectives/itemized.js';

/** An account is worked out in one go, between heartbeats. Each of these takes a few seconds at most. */
const MOST = { listed: 500_000, entries: 3_000_000, multiplications: 1e9 };

const entriesIn = (elements: readonly Element[]): number =>
  elements.reduce((sum, { payload }) => sum + ((payload as unknown[]).length ?? Object.keys(payload!).length), 0);

/** True if a member must not spend its time on this account. */
export function isTooLarge(objective: Objective, chosen: readonly Element[], known: readonly Element[]): boolean {
  const kind = payloadKindOf(objective);
  const listed = itemizationOf(objective)?.listed.length ?? 0;
  if (listed > MOST.listed) return true;
  if (holdsNames(kind)) return entriesIn(objective.demand ? known : chosen) > MOST.entries;
  if (kind !== 'vector') return false;
  // Each chosen vector is compared with every reference point, or with every other chosen one.
  return entriesIn(chosen) * (chosen.length + 2 * objective.createSelection([]).queryCost) > MOST.multiplications;
}
