// Greedy and pruning under rules. A limit only ever bars more elements as the subset grows, so greedy can stay lazy.
import { type Goal, reaches } from '../goal.js';
import { RankQueue } from '../rank-queue.js';
import type { Steps } from '../steps.js';
import type { RuledSubset } from './subset.js';

/** What one pass through the queue costs, in arithmetic steps. */
const QUEUE_COST = 60;
/** A gain or a loss below this share of a value is rounding. */
const NOISE = 1e-13;

/** What an element adds toward a stage of the goal. It only shrinks as the subset grows. */
export type Progress = (subset: RuledSubset, index: number) => number;

/** Each target and minimum counts by the fraction of it that is newly met. */
export const towardTargets: Progress = (subset, index) => {
  const { slotStarts, slotParts, slotPositions } = subset.pool;
  let progress = towardMinimums(subset, index);
  for (let slot = slotStarts[index]!; slot < slotStarts[index + 1]!; slot++) {
    const part = subset.parts[slotParts[slot]!]!;
    if (part.isMet || part.target === Infinity) continue;
    const gain = part.gain(slotPositions[slot]!);
    if (gain > NOISE * part.value) progress += Math.min(gain, part.target - part.value) / part.target;
  }
  return progress;
};

const towardMinimums: Progress = ({ pool: { groups }, counts }, index) => {
  let progress = 0;
  for (let at = groups.starts[index]!; at < groups.starts[index + 1]!; at++) {
    const least = groups.least[groups.numbers[at]!]!;
    if (counts[groups.numbers[at]!]! < least) progress += 1 / least;
  }
  return progress;
};

/** With a budget, where the whole is the only part. */
export const towardValue: Progress = ({ parts: [whole] }, index) => {
  const gain = whole!.gain(index);
  return gain > NOISE * whole!.value ? gain : 0;
};

/** Adds by progress per weight, until nothing that fits the budget and the limits makes any. */
export function* fillToward(subset: RuledSubset, progressOf: Progress, budget: number, byWeight = true): Steps {
  const { meter, pool } = subset;
  const rankOf = (index: number): number => {
    const weight = pool.weights[index]!;
    meter.spent += QUEUE_COST;
    const progress = subset.weight + weight <= budget && subset.hasRoomFor(index) ? progressOf(subset, index) : 0;
    return progress > 0 && byWeight ? progress / weight : progress;
  };
  const queue = new RankQueue(pool.size);
  for (let index = 0; index < pool.size; index++) {
    const rank = subset.has(index) ? 0 : rankOf(index);
    if (rank > 0) queue.append(index, rank);
    if (meter.shouldPause()) yield;
  }
  queue.arrange();
  while (queue.size > 0) {
    const index = queue.top;
    const rank = rankOf(index);
    if (!(rank > 0)) queue.dropTop();
    else if (queue.confirmTop(rank)) subset.add(index);
    if (meter.shouldPause()) yield;
  }
}

/** True if no target, minimum or value would be the worse without this member. */
function isNeedless(subset: RuledSubset, index: number): boolean {
  const { slotStarts, slotParts, slotPositions } = subset.pool;
  if (isCounted(subset, index)) return false;
  for (let slot = slotStarts[index]!; slot < slotStarts[index + 1]!; slot++) {
    const part = subset.parts[slotParts[slot]!]!;
    const loss = part.loss(slotPositions[slot]!);
    if (part.isMet ? !reaches(part.value - loss, part.target) : loss > NOISE * part.value) return false;
  }
  return true;
}

/** True if a minimum needs this member. */
function isCounted({ pool: { groups }, counts }: RuledSubset, index: number): boolean {
  for (let at = groups.starts[index]!; at < groups.starts[index + 1]!; at++)
    if (counts[groups.numbers[at]!]! <= groups.least[groups.numbers[at]!]!) return true;
  return false;
}

/** Removes the needless members, heaviest first, and then as many as it takes to fit the budget. */
function* prune(subset: RuledSubset, { budget }: Goal): Steps {
  const { meter, pool, parts } = subset;
  const { weights } = pool;
  for (const index of subset.members.toSorted((a, b) => weights[b]! - weights[a]!)) {
    meter.spent += QUEUE_COST;
    if (isNeedless(subset, index)) subset.remove(index);
    if (meter.shouldPause()) yield;
  }
  if (subset.weight <= budget) return;
  const paid = subset.members.filter((index) => weights[index]! > 0);
  const densities = new Map(paid.map((index) => [index, parts[0]!.loss(index) / weights[index]!]));
  paid.sort((a, b) => densities.get(a)! - densities.get(b)!);
  for (const sparesMinimums of [true, false]) {
    for (const index of paid)
      if (subset.weight > budget && subset.has(index) && !(sparesMinimums && isCounted(subset, index)))
        subset.remove(index);
    yield;
  }
}

/** Makes an answer of whatever the subset holds. With a budget, the minimums come before the value. */
export function* complete(subset: RuledSubset, goal: Goal): Steps {
  yield* prune(subset, goal);
  yield* fillToward(subset, towardTargets, goal.budget);
  yield* prune(subset, goal);
  // Pruning may have made room under a limit.
  if (!goal.isMetBy(subset)) yield* fillToward(subset, towardTargets, goal.budget);
  if (!goal.hasTarget) yield* fillToward(subset, towardValue, goal.budget);
  yield* prune(subset, goal);
}
