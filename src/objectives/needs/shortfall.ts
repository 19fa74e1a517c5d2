import { describeValue } from '../../core/errors.js';
import type { Terms } from '../coverage/terms.js';

const MAX_NAMED = 10;

const rounded = (amount: number): number => Number(amount.toPrecision(12));

/** A sentence that names the needs that a supply leaves unmet, if there are any. */
export function shortfallOf(
  supply: ReadonlyMap<string, number>,
  { needs, needOf, worthOf }: Terms,
): string | undefined {
  const had = (item: string): number => rounded(supply.get(item) ?? 0);
  const unmet = [...(needs ?? supply).keys()].filter((item) => worthOf(item) > 0 && had(item) < rounded(needOf(item)));
  if (unmet.length === 0) return undefined;
  const named = unmet
    .slice(0, MAX_NAMED)
    .map((item) => `${describeValue(item)} (${had(item)} of ${rounded(needOf(item))})`);
  const more = unmet.length > MAX_NAMED ? ` and ${unmet.length - MAX_NAMED} more` : '';
  return `Needs not met: ${named.join(', ')}${more}.`;
}
