// A target such as 90%: what it comes to, and what a solution says about the demand that it is a share of.
import type { Element } from '../element.js';
import type { Demand } from '../objective.js';
import type { Problem } from '../problem.js';
import { paidOf, splitOf } from '../rules/goal-parts.js';
import type { Solution } from '../solution.js';

/** The engine adds the same values in another order, so the whole must not be missed by a rounding error. */
const ROUNDING = 1e-12;

const isBelow = (part: number, whole: number): boolean => part < whole * (1 - 1e-9);

/**
 * The problem with its share worked out, for elements that are worth as much as the whole universe. What `wanted`
 * covers belongs to the demand, though it is no element.
 */
export function withShareOf<Payload>(
  problem: Problem<Payload>,
  current: readonly Element<Payload>[],
  wanted?: Element<Payload>,
): Problem<Payload> {
  const { objective } = problem;
  const elements = paidOf(problem, current);
  if (problem.ignoresReach) {
    const total = objective.shares!.total!;
    return withBase(problem, { total, reachable: total, base: total }, elements);
  }
  const table = objective.demand?.table;
  const shareOf = problem.shareOf ?? (table?.isChanging ? table.shareOf : undefined);
  const { totalOf, demandOf } = objective.shares!;
  const { total: known, reachable } = demandOf?.(elements) ?? {
    total: totalOf(elements),
    reachable: objective.value(elements),
  };
  const total = (wanted && demandOf?.([...elements, wanted]).total) ?? known;
  const usual = (): number => (known === reachable ? known : totalOf(elements));
  // A share of nothing would be met with no element, though nobody is served.
  const base = (shareOf === 'all' ? total : shareOf === 'reachable' ? reachable : usual()) || total;
  return withBase(problem, { total, reachable, base }, elements);
}

/** Each part of `targetPer` is a share of the same as the whole is: of all its demand, or of what is reached. */
function withBase<Payload>(
  problem: Problem<Payload>,
  whole: Demand & { readonly base: number },
  elements: readonly Element<Payload>[],
): Problem<Payload> {
  const { objective, share, targetPer } = problem;
  const target = targetOfShare(objective, whole.base, share!);
  if (targetPer === undefined) return { ...problem, target, demand: { ...whole, target } };
  const parts = splitOf(objective, targetPer).shares.map((part) => {
    const base = (whole.base !== whole.total && part.objective.value(elements)) || part.total;
    return [part.value, { base, target: targetOfShare(part.objective, base, share!) }] as const;
  });
  return { ...problem, target, demand: { ...whole, target, share, parts: new Map(parts) } };
}

/** The same for a sample, of which it takes a larger share, `aim`. */
export function withAim<Payload>(
  problem: Problem<Payload>,
  elements: readonly Element<Payload>[],
  aim: number,
): Problem<Payload> {
  const { share, shareOf } = problem;
  const aimed = withShareOf({ ...problem, share: Math.max(share!, 100 * aim), shareOf: undefined }, elements);
  return { ...aimed, share, shareOf };
}

/** What `share` per cent of `base` comes to. */
export function targetOfShare({ shares }: Problem['objective'], base: number, share: number): number {
  const exact = (base * share) / 100;
  const unrounded = Number.isInteger(exact) ? exact : exact * (1 - ROUNDING);
  return shares?.isWhole ? Math.ceil(unrounded) : unrounded;
}

/** `isCurrent` if the elements that the share was worked out for reach all that any current element does. */
export function describeDemand(
  { objective, demand, ignoresReach }: Problem,
  isCurrent: boolean,
): Pick<Solution, 'total' | 'unreachable'> {
  if (!demand || !isCurrent || ignoresReach) return { total: objective.shares?.total ?? null, unreachable: null };
  const { total, reachable } = demand;
  return { total, unreachable: isBelow(reachable, total) ? total - reachable : 0 };
}

/** True if the target is a share that no element can move. */
export function isTargetFixed({ objective, demand }: Problem): boolean {
  return !demand || demand.base === objective.shares!.total;
}

export const amount = (value: number): string => String(Number(value.toPrecision(10)));

/** Says so if the target is a share of less than the whole demand. */
export function noteOnShare({ demand }: Problem, value: number): string | undefined {
  if (!demand || !isBelow(demand.base, demand.total)) return undefined;
  const { base, total } = demand;
  // Rounded down, so that it never flatters.
  const percent = Math.floor((1000 * value) / total + 1e-9) / 10;
  return (
    `The answer serves ${percent}% of the whole demand of ${amount(total)}. The target is a share of only the ` +
    `${amount(base)} that the elements reach; for a share of all, give --share-of all, or shareOf: all.`
  );
}

export const UNKNOWN_TOTAL_NOTE =
  'A limit has kept out elements that reach more than the stored ones do. The share therefore comes to more than ' +
  'the target shown, which counts only what is stored, and the answer is not known to meet it.';
