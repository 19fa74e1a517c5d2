import { describeValue, UsageError } from './errors.js';
import type { Objective } from './objective.js';

export const MODES = ['target', 'bicriteria'] as const;
export const MAXIMIZERS = ['double-greedy', 'randomized', 'derandomized'] as const;

export type Mode = (typeof MODES)[number];
export type MaximizerName = (typeof MAXIMIZERS)[number];

export interface ProblemOptions<Payload = unknown> {
  objective: Objective<Payload>;
  /** τ: the value to reach at the least weight. Give this or `budget`. */
  target?: number;
  /** κ: the weight within which to reach the most value. */
  budget?: number;
  /** ε, from 0.01 up to but not including 1. Smaller stores more and finds cheaper answers. */
  epsilon?: number;
  /** B: a weight that the optimum is known not to exceed. Only with a target. */
  bound?: number;
  /** `target` goes on to the whole target; `bicriteria` stops where the paper does. */
  mode?: Mode;
  /** UnconstrainedMax, for an objective that is not monotone. */
  maximizer?: MaximizerName;
  seed?: number;
  /** Scales the local search; 0 leaves greedy and pruning. */
  effort?: number;
  maxStoredElements?: number;
  maxGuesses?: number;
}

export const PROBLEM_DEFAULTS = {
  epsilon: 0.3,
  mode: 'target',
  maximizer: 'randomized',
  seed: 1,
  effort: 1,
  maxStoredElements: 250_000,
  maxGuesses: 500,
} as const;

/** A checked problem, with its defaults filled in. */
export type Problem<Payload = unknown> = Readonly<
  ProblemOptions<Payload> & Required<Pick<ProblemOptions, keyof typeof PROBLEM_DEFAULTS>>
>;

function checkNumber(name: string, value: unknown, expected: string, holds: (value: number) => boolean): void {
  if (value === undefined || (typeof value === 'number' && Number.isFinite(value) && holds(value))) return;
  throw new UsageError(`${name} must be ${expected}, not ${describeValue(value)}`);
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new UsageError(`${name} must be one of ${choices.join(', ')}, not ${describeValue(value)}`);
}

export function resolveProblem<Payload>(options: ProblemOptions<Payload>): Problem<Payload> {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const maxStoredElements = options.objective?.maxStoredElements ?? PROBLEM_DEFAULTS.maxStoredElements;
  const problem = { ...PROBLEM_DEFAULTS, maxStoredElements, ...given } as Problem<Payload>;
  if (typeof problem.objective?.createSets !== 'function') {
    throw new UsageError('objective must be an objective, such as coverage() or the result of defineObjective()');
  }
  if ((problem.target === undefined) === (problem.budget === undefined)) {
    throw new UsageError('give either a target or a budget');
  }
  if (problem.budget !== undefined && problem.bound !== undefined) {
    throw new UsageError('a bound goes with a target, not with a budget');
  }
  const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
  checkNumber('target', problem.target, 'a number above 0', (value) => value > 0);
  checkNumber('budget', problem.budget, 'a number above 0', (value) => value > 0);
  checkNumber('bound', problem.bound, 'a number above 0', (value) => value > 0);
  checkNumber('epsilon', problem.epsilon, 'at least 0.01 and below 1', (value) => value >= 0.01 && value < 1);
  checkNumber('seed', problem.seed, 'a whole number', Number.isSafeInteger);
  checkNumber('effort', problem.effort, 'a number ≥ 0', (value) => value >= 0);
  checkNumber('maxStoredElements', problem.maxStoredElements, 'a whole number above 0', isCount);
  checkNumber('maxGuesses', problem.maxGuesses, 'a whole number above 0', isCount);
  checkChoice('mode', problem.mode, MODES);
  checkChoice('maximizer', problem.maximizer, MAXIMIZERS);
  return problem;
}

/** The settings that a saved state depends on. */
export type Fingerprint = Readonly<Record<string, string>>;

export function fingerprintOf(problem: Problem): Fingerprint {
  const { objective, target, budget, epsilon, bound, mode } = problem;
  // γ decides which guesses were dropped, and only a non-monotone objective runs the maximizer.
  const maximizer = objective.monotone ? undefined : problem.maximizer;
  const entries = [
    ...Object.entries({ objective: objective.name, target, budget, epsilon, bound, mode, maximizer }),
    ...Object.entries(objective.settings ?? {}).map(([key, value]) => [`objective.${key}`, value] as const),
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined).map(([key, v]) => [key, String(v)]));
}

/** One phrase for each setting that differs, such as "target was 200 and is now 300". */
export function fingerprintDifferences(saved: Fingerprint, current: Fingerprint): string[] {
  return [...new Set([...Object.keys(saved), ...Object.keys(current)])]
    .filter((key) => saved[key] !== current[key])
    .map((key) => `${key} was ${saved[key] ?? 'not set'} and is now ${current[key] ?? 'not set'}`);
}
