import type { Problem } from '../../core/problem.js';
import type { Solution } from '../../core/solution.js';
import { notesOnGroup, objectiveOfGroup } from '../../objectives/by-group.js';
import type { UnderstoodInput } from '../census/understood.js';
import { EXIT } from '../exit-codes.js';
import { describeSolution, printable } from '../summary.js';
import type { Outcome } from './algorithms.js';
import { contributionsOf, describeContribution, describeUncovered, uncoveredBy } from './explain.js';
import { withReach } from './output.js';
import type { SolveOptions } from './settings.js';

export interface Printing {
  readonly options: SolveOptions;
  readonly problem: Problem;
  readonly isGrouped: boolean;
  readonly input: UnderstoodInput;
  /** What the run has said on stderr about its input. */
  readonly notes: Iterable<string>;
}

function solutionOf(problem: Problem, { group, solution }: Outcome): Solution {
  return withReach({ ...solution, notes: [...solution.notes, ...notesOnGroup(problem.objective, group)] }, problem);
}

function asJson({ options, problem, isGrouped, input, notes }: Printing, outcome: Outcome): string {
  const { group, chosen } = outcome;
  const solution = solutionOf(problem, outcome);
  return JSON.stringify({
    group: isGrouped ? group : undefined,
    ...solution,
    notes: [...solution.notes, ...notes],
    skipped: options.skipInvalid || options.file === undefined ? input.skips.count : undefined,
    explanation: options.explain && contributionsOf(objectiveOfGroup(problem.objective, group), chosen),
    uncovered: options.explain && uncoveredBy(input.census, group, chosen),
  });
}

function asSummary({ options, problem, isGrouped, input }: Printing, outcome: Outcome): string {
  const { group, chosen } = outcome;
  const solution = solutionOf(problem, outcome);
  const uncovered = uncoveredBy(input.census, group, chosen);
  return [
    isGrouped
      ? `${printable(group)}: ${describeSolution(solution)}`
      : describeSolution(solution, input.description.elements),
    ...(uncovered ? describeUncovered(uncovered, input.census!) : []),
    ...(options.explain
      ? contributionsOf(objectiveOfGroup(problem.objective, group), chosen).map(describeContribution)
      : []),
  ].join('\n');
}

/** Returns the exit code. */
export function printOutcomes(printing: Printing, outcomes: readonly Outcome[]): number {
  const { json, output } = printing.options;
  const lines = outcomes.map((outcome) => (json ? asJson : asSummary)(printing, outcome));
  (output === '-' ? process.stderr : process.stdout).write(`${lines.join('\n')}\n`);
  return outcomes.some(({ solution }) => solution.status === 'short') ? EXIT.short : EXIT.ok;
}
