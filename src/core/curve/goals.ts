import { describeValue, UsageError } from '../errors.js';
import { percentIn, type Problem } from '../problem.js';
import type { SharePart } from '../rules/parts.js';
import { targetOfShare } from '../state/share.js';

/** One point of a curve, written as its target or budget would be. */
export type Level = number | `${number}%`;

/** It has one of the two. */
export interface CurveGoal {
  readonly target?: number;
  readonly budget?: number;
  /** With `targetPer`: the per cent that the target was written as, which rounding it up would blur. */
  readonly share?: number;
}

const POINTS = { usual: 10, most: 100 };

export const levelOf = ({ target, budget }: CurveGoal): number => (target ?? budget)!;

export const hasShares = (levels: readonly Level[] = []): boolean => levels.some((level) => typeof level === 'string');

/** A plain problem for another goal, with none of what concerns only the run's own. */
export function problemAt(problem: Problem, goal: CurveGoal): Problem {
  const { target, budget } = goal;
  const dropped = { share: undefined, shareOf: undefined, demand: undefined, bound: undefined, changeCost: undefined };
  return { ...problem, ...dropped, prove: false, timeLimit: undefined, target, budget, parts: partsAt(problem, goal) };
}

/** Each part of `targetPer` asks for the same share as the point does of the whole. */
function partsAt({ parts, demand }: Problem, { target, share }: CurveGoal): Problem['parts'] {
  if (!parts || !demand?.parts || target === demand.target) return parts;
  const percent = share ?? (100 * target!) / demand.base;
  const targetOf = ({ objective, value }: SharePart): number =>
    targetOfShare(objective, demand.parts!.get(value)!.base, percent);
  return { ...parts, shares: parts.shares.map((part) => ({ ...part, target: targetOf(part) })) };
}

/** Throws a UsageError unless these can be points of the problem's curve. */
export function checkLevels({ objective, budget, mode }: Problem, levels: readonly Level[] | undefined): void {
  if (mode === 'bicriteria') throw new UsageError('a curve does not go with the mode bicriteria');
  if (levels === undefined) return;
  if (!Array.isArray(levels) || levels.length === 0 || levels.length > POINTS.most)
    throw new UsageError(`a curve takes a list of 1 to ${POINTS.most} points`);
  for (const level of levels) {
    const [number, most] = typeof level === 'number' ? [level, Number.MAX_VALUE] : [percentIn(level) ?? NaN, 100];
    if (number > 0 && number <= most) continue;
    throw new UsageError(`a curve's point is a number above 0 or a share up to 100%, not ${describeValue(level)}`);
  }
  if (!hasShares(levels)) return;
  if (budget !== undefined) throw new UsageError("with a budget, a curve's points are budgets; give them as numbers");
  if (!objective.shares) throw new UsageError(`a curve of ${objective.name} cannot have shares; give numbers`);
}

function tenthsOf({ objective, target, budget }: Problem): number[] {
  const whole = (target ?? budget)!;
  const isRounded = target !== undefined && target >= POINTS.usual && objective.shares?.isWhole === true;
  const lower = Array.from({ length: POINTS.usual - 1 }, (_, at) =>
    Number(((whole * (at + 1)) / POINTS.usual).toPrecision(12)),
  );
  return [...(isRounded ? lower.map(Math.ceil) : lower), whole];
}

/** In rising order, and by default the tenths of the problem's goal. `base` is what 100% comes to. */
export function goalsOf(
  problem: Problem,
  levels: readonly Level[] | undefined,
  { base }: { base: number | undefined },
): CurveGoal[] {
  checkLevels(problem, levels);
  if (hasShares(levels) && base === undefined)
    throw new UsageError('the target is a number, so what a share comes to is not known; give the curve as numbers');
  const goalOf = (level: Level): CurveGoal => {
    if (typeof level === 'number') return problem.budget === undefined ? { target: level } : { budget: level };
    const share = percentIn(level)!;
    return { target: targetOfShare(problem.objective, base!, share), ...(problem.targetPer && { share }) };
  };
  return (levels ?? tenthsOf(problem)).map(goalOf).sort((a, b) => levelOf(a) - levelOf(b));
}
