import type { Element } from './element.js';
import { describeValue, UsageError } from './errors.js';
import { processGauge } from './memory/watch.js';
import type { Demand, Objective } from './objective.js';
import { checkRules } from './rules/checks.js';
import { readRules, type RuleOptions } from './rules/options.js';
import type { Parts } from './rules/parts.js';
import { isSelf } from './sample/self.js';
import { timeLimitFault } from './search/deadline.js';
import { describeIds, isExcluded, readIdList } from './state/id-lists.js';

export const MODES = ['target', 'bicriteria'] as const;
export const SHARES_OF = ['reachable', 'all'] as const;
export const MAXIMIZERS = ['double-greedy', 'randomized', 'derandomized'] as const;

export type Mode = (typeof MODES)[number];
export type MaximizerName = (typeof MAXIMIZERS)[number];

export interface ProblemOptions<Payload = unknown> extends RuleOptions {
  objective: Objective<Payload>;
  /** τ: the value to reach at the least weight, or a share of all the value, such as "90%". Give this or `budget`. */
  target?: number | `${number}%`;
  /** What a share is taken of. By default it leaves out what no element reaches, unless that has a need or can change. */
  shareOf?: (typeof SHARES_OF)[number];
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
  /** In place of `effort`: how long the local search runs, such as "30s". Its answers then do not repeat. */
  timeLimit?: string;
  maxStoredElements?: number;
  maxGuesses?: number;
  /** Raise it to go on from a saved state with another target, budget, ε, bound, list of ids or demand. */
  revision?: number;
  /** A review also finds a bound on the optimum, and the elements that a better answer needs. */
  prove?: boolean;
  /** Adding an element to the last answer returned, or dropping one, costs this share of its weight. */
  changeCost?: number;
  /** Always in the answer, once seen. */
  pinned?: readonly (string | number)[];
  /** Never in the answer. */
  excluded?: readonly (string | number)[];
}

interface ShareOfBase {
  readonly base: number;
  readonly target: number;
}

/** What `resolveProblem` works out. */
export interface Resolved<Payload = unknown> {
  /** With a share, what that has come to so far. */
  target?: number;
  /** In per cent. */
  share?: number;
  /** Set if the share is of a fixed total, and nothing keeps count of what the elements reach. */
  ignoresReach?: true;
  /** The demand that the share was last worked out for. It came to `target`, as a share of `base`. */
  demand?: Demand & ShareOfBase & { readonly share?: number; readonly parts?: ReadonlyMap<string, ShareOfBase> };
  /** Each weighs 0. */
  given?: readonly Element<Payload>[];
  /** Where the given records name their groups: each group's own, which `problemOfGroup` puts in place of them all. */
  givenByGroup?: ReadonlyMap<string, Resolved<Payload>['given']>;
  /** What the rules come to, for the elements and the demand as they were last worked out. */
  parts?: Parts<Payload>;
  pinned?: readonly string[];
  excluded?: readonly string[];
  /** What the pins have given and cost already, where the objective, target and budget are the rest. */
  paid?: { readonly value: number; readonly weight: number };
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

/** A `maxStoredElements` that leaves the limit to the memory. A Map holds few more than this. */
export const AS_MANY_AS_FIT = 16_000_000;

/** The default of `maxStoredElements` is for each whole such amount of memory. */
const DEFAULTS_BYTES = 4 * 2 ** 30;

/** A checked problem, with its defaults filled in. */
export type Problem<Payload = unknown> = Readonly<
  Omit<ProblemOptions<Payload>, keyof Resolved> &
    Resolved<Payload> &
    Required<Pick<ProblemOptions, keyof typeof PROBLEM_DEFAULTS>>
>;

function checkNumber(name: string, value: unknown, expected: string, holds: (value: number) => boolean): void {
  if (value === undefined || (typeof value === 'number' && Number.isFinite(value) && holds(value))) return;
  throw new UsageError(`${name} must be ${expected}, not ${describeValue(value)}`);
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new UsageError(`${name} must be one of ${choices.join(', ')}, not ${describeValue(value)}`);
}

/** The per cent in a text such as "90%", or undefined for anything else. */
export function percentIn(target: unknown): number | undefined {
  const digits = typeof target === 'string' ? /^\s*(\d+\.?\d*|\.\d+)\s*%\s*$/.exec(target)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

function checkShare({ share, shareOf, objective }: Problem): void {
  checkNumber('target', share, 'a share above 0% and up to 100%', (value) => value > 0 && value <= 100);
  if (shareOf !== undefined) checkChoice('shareOf', shareOf, SHARES_OF);
  if (isSelf(objective) && objective.shares?.total === undefined)
    throw new UsageError("with references: 'self', a share needs a similarity that is at most 1: cosine or rbf");
  if (objective.shares) return;
  if (objective.settings?.similarity === 'dot') {
    throw new UsageError('a dot product has no highest value to take a share of; give a number, or use cosine');
  }
  throw new UsageError(
    `the target can be a share only for coverage, radius, intervals and facility-location, not for ${objective.name}; give a number`,
  );
}

function checkLists(problem: Problem): void {
  const both = problem.pinned?.filter((id) => isExcluded(problem, id)) ?? [];
  if (both.length > 0) throw new UsageError(`an element cannot be both pinned and excluded: ${describeIds(both)}`);
}

function defaultStoredElements(): number {
  return PROBLEM_DEFAULTS.maxStoredElements * Math.max(1, Math.floor(processGauge().limitBytes / DEFAULTS_BYTES));
}

/** An engine's `problem` may be given back with another target or a budget, which then ends its share. */
function withoutStaleShare<Payload>(options: ProblemOptions<Payload>): ProblemOptions<Payload> {
  const { share, demand, ...rest } = options as ProblemOptions<Payload> & Pick<Resolved, 'share' | 'demand'>;
  if (share === undefined || options.target === (demand?.target ?? 0)) return options;
  return typeof options.target === 'string' ? rest : { ...rest, shareOf: undefined };
}

export function resolveProblem<Payload>(raw: ProblemOptions<Payload>): Problem<Payload> {
  if (typeof raw.objective?.createSets !== 'function') {
    throw new UsageError('objective must be an objective, such as coverage() or the result of defineObjective()');
  }
  const options = withoutStaleShare(raw);
  const share = percentIn(options.target);
  const isOfTotal = options.objective.shares?.hasCostlyReach && options.shareOf !== 'reachable';
  const resolved: ProblemOptions<Payload> & Pick<Resolved, 'share' | 'ignoresReach' | 'parts'> = {
    ...options,
    ...readRules(options),
    parts: undefined,
    ...(share !== undefined && { share, target: 0 }),
    ignoresReach: ((share ?? (options as Resolved).share) !== undefined && isOfTotal) || undefined,
    pinned: readIdList('pinned', options.pinned),
    excluded: readIdList('excluded', options.excluded),
  };
  const given = Object.fromEntries(Object.entries(resolved).filter(([, value]) => value !== undefined));
  const maxStoredElements = options.objective.maxStoredElements ?? defaultStoredElements();
  const problem = { ...PROBLEM_DEFAULTS, maxStoredElements, ...given } as Problem<Payload>;
  if ((problem.target === undefined) === (problem.budget === undefined)) {
    throw new UsageError('give either a target or a budget');
  }
  if (problem.budget !== undefined && problem.bound !== undefined) {
    throw new UsageError('a bound goes with a target, not with a budget');
  }
  if (problem.shareOf !== undefined && problem.share === undefined) {
    throw new UsageError('shareOf goes with a target that is a share, such as "90%"');
  }
  const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
  if (problem.share !== undefined) checkShare(problem);
  else checkNumber('target', problem.target, 'a number above 0', (value) => value > 0);
  if (percentIn(problem.budget) !== undefined) {
    throw new UsageError(
      'the budget can be a share only for "streamcover solve", which adds up all the weights first; ' +
        'a stream has no total, so give a number',
    );
  }
  checkNumber('budget', problem.budget, 'a number above 0', (value) => value > 0);
  checkNumber('bound', problem.bound, 'a number above 0', (value) => value > 0);
  checkNumber('epsilon', problem.epsilon, 'at least 0.01 and below 1', (value) => value >= 0.01 && value < 1);
  checkNumber('seed', problem.seed, 'a whole number', Number.isSafeInteger);
  checkNumber('effort', problem.effort, 'a number ≥ 0', (value) => value >= 0);
  checkNumber('maxStoredElements', problem.maxStoredElements, 'a whole number above 0', isCount);
  checkNumber('maxGuesses', problem.maxGuesses, 'a whole number above 0', isCount);
  checkNumber('revision', problem.revision, 'a whole number ≥ 0', (value) => value === 0 || isCount(value));
  checkNumber('changeCost', problem.changeCost, 'at least 0 and below 1', (value) => value >= 0 && value < 1);
  const fault = timeLimitFault(problem);
  if (fault) throw new UsageError(`timeLimit ${fault}`);
  checkRules(problem);
  checkLists(problem);
  checkChoice('mode', problem.mode, MODES);
  checkChoice('maximizer', problem.maximizer, MAXIMIZERS);
  return problem;
}
