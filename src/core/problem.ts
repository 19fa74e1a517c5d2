import type { Element } from './element.js';
import type { Demand, Objective } from './objective.js';
import type { RuleOptions } from './rules/options.js';
import type { Parts } from './rules/parts.js';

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

/** A checked problem, with its defaults filled in. */
export type Problem<Payload = unknown> = Readonly<
  Omit<ProblemOptions<Payload>, keyof Resolved> &
    Resolved<Payload> &
    Required<Pick<ProblemOptions, keyof typeof PROBLEM_DEFAULTS>>
>;

/** The per cent in a text such as "90%", or undefined for anything else. */
export function percentIn(target: unknown): number | undefined {
  const digits = typeof target === 'string' ? /^\s*(\d+\.?\d*|\.\d+)\s*%\s*$/.exec(target)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}
