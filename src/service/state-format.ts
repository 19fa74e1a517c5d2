// A member's settings choose its format at start-up. After that, only the state moves it to a later one.
import type { Problem } from '../core/problem.js';
import type { InputOptions } from '../records/messages/options.js';
import type { Goal, Progress } from './formats/changelog.js';
import { goalOf, hasRulesIn } from './goal.js';
import { namesTables, type ServiceSections } from './options.js';

/** What the saved state can hold, and what follows from that. A member of an earlier release refuses a later format. */
export interface StateFormat {
  /** It also names the Avro schema of solutions. */
  readonly version: 1 | 2 | 3;
  /** True if elements can go and goals can change. The state then has a goal, and is whole only between transactions. */
  readonly hasEpochs: boolean;
  /** How screens forward. Once an element can go, a repeat could bring it back. */
  readonly delivery: 'at-least-once' | 'exactly-once';
}

const GROWING: StateFormat = { version: 1, hasEpochs: false, delivery: 'at-least-once' };
const CHANGING: StateFormat = { version: 2, hasEpochs: true, delivery: 'exactly-once' };
const WITH_DEMAND: StateFormat = { ...CHANGING, version: 3 };

const formatOfGoal = ({ settings }: Goal): StateFormat =>
  'shareOf' in settings || 'files' in settings || hasRulesIn(settings) ? WITH_DEMAND : CHANGING;

/** The earliest that can hold these settings, so that members of earlier releases can run beside this one. */
export function chooseFormat(
  input: InputOptions,
  problem: Problem,
  topics: ServiceSections['topics'] = {},
): StateFormat {
  const goal = goalOf(problem, { input });
  if (hasRulesIn(goal.settings) || namesTables(topics) || problem.objective.demand?.table?.isChanging)
    return WITH_DEMAND;
  const { share, revision, prove, changeCost, pinned, excluded } = problem;
  const changes =
    input.mode === 'table' || input.window !== undefined || input.startFrom.trim().toLowerCase() !== 'earliest';
  const needsGoal = changes || [share, revision, prove, changeCost, pinned, excluded].some(Boolean);
  return needsGoal ? formatOfGoal(goal) : GROWING;
}

/** The format of a state whose solver has written this. */
export const formatAt = (format: StateFormat, progress: Progress | undefined): StateFormat =>
  progress?.keepsRows === undefined ? format : WITH_DEMAND;

/** The format of a state that holds this goal too. There is no way back. */
export function formatWith(format: StateFormat, goal: Goal | undefined): StateFormat {
  const needed = goal && formatOfGoal(goal);
  return needed && needed.version > format.version ? needed : format;
}
