// How much of a sample to serve, so that a share holds beyond it.
import type { Problem } from '../problem.js';
import { type Estimate, holds } from './estimator.js';

/** In shares of the whole: how far above the target the next aim is set, and how far above is too far. */
const MARGIN = { least: 0.003, most: 0.015 };
/** A sample that flatters by more than this makes for a needlessly large answer. */
const MOST_FLATTERY = 0.2;

/**
 * The share of the references to aim for next, given an answer that serves `reached` of them. It is `aim` itself if
 * that is as good as any.
 */
export function nextAim(
  problem: Problem,
  estimate: Estimate,
  { aim, reached }: { aim: number; reached: number },
): number {
  const wanted = problem.share! / 100;
  const next = Math.min(1, Math.max(wanted, reached + wanted - estimate.served + MARGIN.least));
  if (!holds(problem, estimate)) return Math.max(aim, next);
  return estimate.served > wanted + MARGIN.most ? Math.min(aim, next) : aim;
}

/** True if a larger sample is worth its cost. */
export function isOutgrown(problem: Problem, estimate: Estimate, aim: number): boolean {
  return estimate.canGrow && (!holds(problem, estimate) || aim > estimate.served + MOST_FLATTERY);
}
