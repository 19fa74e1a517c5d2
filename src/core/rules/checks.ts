// Refuses the rules that cannot be honoured.
import type { Element } from '../element.js';
import { describeValue, UsageError } from '../errors.js';
import type { Problem } from '../problem.js';
import { type Solution, unknownFields } from '../solution.js';
import { describeIds } from '../state/id-lists.js';
import { checkFields } from './fields.js';
import { MAX_SHARE_PARTS, splitOf } from './goal-parts.js';
import { checkLikeGiven, constraintOf, isGiven } from './options.js';

export function checkRules(problem: Problem): void {
  const { objective, mode, pinned = [] } = problem;
  const rule = constraintOf(problem);
  if (rule && !objective.monotone)
    throw new UsageError(
      `${rule} needs an objective that never falls as elements are added, which ${objective.name} can`,
    );
  if (rule && mode === 'bicriteria')
    throw new UsageError(`${rule} does not go with the mode bicriteria, whose answer is the paper's own`);
  const both = pinned.filter((id) => isGiven(problem, id));
  if (both.length > 0) throw new UsageError(`an element cannot be both pinned and given: ${describeIds(both)}`);
  if (problem.targetPer !== undefined) checkTargetPer(problem, problem.targetPer);
}

/** Throws a RecordError for an element that the rules cannot take. */
export function checkElement(problem: Problem, element: Element): void {
  checkFields(problem, element);
  checkLikeGiven(problem, element.payload);
}

/** Some element with each field is stored, unless a limit has refused it, or one has gone since the last review. */
export function checkFieldsExist(solution: Solution, { hasLostAny }: { hasLostAny: boolean }): void {
  const [field] = solution.settled || !(hasLostAny || solution.limited) ? unknownFields(solution) : [];
  if (field === undefined) return;
  const { rule } = solution.rules!.find((part) => part.field === field && part.value === null && !part.met)!;
  const owner = rule === 'targetPer' ? 'record of the demand' : 'record';
  throw new UsageError(`${rule} names the field ${describeValue(field)}, which no ${owner} has`);
}

function checkTargetPer({ objective, share, demand }: Problem, field: string): void {
  const table = objective.demand?.table;
  if (!table) {
    throw new UsageError(
      objective.name === 'coverage'
        ? `targetPer needs a list of the items, each with its ${field}: give a demand, or needs`
        : `targetPer needs a demand to split, which ${objective.name} lacks; coverage, radius and facility-location have one`,
    );
  }
  if (share === undefined && !demand?.parts)
    throw new UsageError('targetPer goes with a target that is a share, such as "90%"');
  if (table.isChanging) return;
  const { valueCount } = splitOf(objective, field);
  const named = `the field ${describeValue(field)}`;
  const advice = table.records ? '' : '; start with an empty demand, and give its records to addDemand';
  if (valueCount === 0)
    throw new UsageError(`targetPer names ${named}, which no ${objective.demand.noun} of the demand has${advice}`);
  if (valueCount > MAX_SHARE_PARTS)
    throw new UsageError(`targetPer takes up to ${MAX_SHARE_PARTS} values, and ${named} has ${valueCount}`);
}
