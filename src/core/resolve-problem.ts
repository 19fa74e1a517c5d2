// Checks a problem's options, and fills in the defaults.
import { describeValue, UsageError } from './errors.js';
import { processGauge } from './memory/watch.js';
import {
  MAXIMIZERS,
  MODES,
  percentIn,
  type Problem,
  PROBLEM_DEFAULTS,
  type ProblemOptions,
  type Resolved,
  SHARES_OF,
} from './problem.js';
import { checkRules } from './rules/checks.js';
import { readRules } from './rules/options.js';
import { isSelf } from './sample/self.js';
import { timeLimitFault } from './search/deadline.js';
import { describeIds, isExcluded, readIdList } from './state/id-lists.js';

/** The default of `maxStoredElements` is for each whole such amount of memory. */
const DEFAULTS_BYTES = 4 * 2 ** 30;

function checkNumber(name: string, value: unknown, expected: string, holds: (value: number) => boolean): void {
  if (value === undefined || (typeof value === 'number' && Number.isFinite(value) && holds(value))) return;
  throw new UsageError(`${name} must be ${expected}, not ${describeValue(value)}`);
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new UsageError(`${name} must be one of ${choices.join(', ')}, not ${describeValue(value)}`);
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
