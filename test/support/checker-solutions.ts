// Invariant 3: sequence numbers have no gap or repeat, values and weights are true, and `met` never gets more expensive.
import { isDeepStrictEqual } from 'node:util';
import type { Element } from '../../src/core/element.js';
import type { Problem } from '../../src/core/problem.js';
import { InvariantError, isClose, isSameElement } from './checker-invariant.js';
import { idsAt } from './checker-state.js';
import type { Candidate, SavedGroup, TopicSolution } from './checker-topics.js';

type Answer = Pick<TopicSolution, 'value' | 'weight' | 'elements'>;

/** The distinct contents that came under each id. */
export function versionsOf(elements: readonly Element[]): Map<string, Element[]> {
  const versions = new Map<string, Element[]>();
  for (const element of elements) {
    const known = versions.get(element.id) ?? [];
    if (!known.some((other) => isSameElement(other, element))) versions.set(element.id, [...known, element]);
  }
  return versions;
}

export function answerFault(problem: Problem, answer: Answer, versions: Map<string, Element[]>): string | undefined {
  if (new Set(answer.elements).size < answer.elements.length) return 'it lists an element twice';
  const unknown = answer.elements.find((id) => !versions.has(id));
  if (unknown !== undefined) return `its element ${unknown} was never forwarded`;
  // An old answer may have used either of two contents under one id. The latest is checked against the state.
  if (answer.elements.some((id) => versions.get(id)!.length > 1)) return undefined;
  const elements = answer.elements.map((id) => versions.get(id)![0]!);
  const value = problem.objective.value(elements);
  const weight = elements.reduce((sum, element) => sum + element.weight, 0);
  if (!isClose(value, answer.value)) return `it claims value ${answer.value}, but has ${value}`;
  if (!isClose(weight, answer.weight)) return `it claims weight ${answer.weight}, but has ${weight}`;
  return undefined;
}

export function statusFault({ target, budget }: Problem, { status, value, weight }: TopicSolution): string | undefined {
  if (budget !== undefined) return weight > budget ? `its weight ${weight} is over the budget` : undefined;
  const isTrue = isClose(value, target!) ? value < target! || status === 'met' : value > target! === (status === 'met');
  return isTrue ? undefined : `it is ${status} at value ${value}`;
}

function setbackFault(problem: Problem, before: TopicSolution | undefined, now: TopicSolution): string | undefined {
  if (before?.status !== 'met' || problem.mode !== 'target') return undefined;
  if (problem.budget !== undefined) {
    return now.value < before.value && !isClose(now.value, before.value) ? 'it is worth less than the last' : undefined;
  }
  if (now.status !== 'met') return 'the target was met before';
  const isCostlier = now.weight > before.weight && !isClose(now.weight, before.weight);
  return isCostlier ? `a met answer got more expensive, from ${before.weight} to ${now.weight}` : undefined;
}

function lastSolutionFault(problem: Problem, last: TopicSolution, saved: SavedGroup): string | undefined {
  if (last.sequence !== saved.header!.sequence) return `the changelog is at sequence ${saved.header!.sequence}`;
  if (last.storedElements !== saved.elements.length) return `the changelog holds ${saved.elements.length} elements`;
  const sameAnswer = isDeepStrictEqual(last.elements.toSorted(), idsAt(saved, saved.answer).sort());
  return sameAnswer ? answerFault(problem, last, versionsOf(saved.elements)) : 'the changelog has another answer';
}

export interface GroupHistory {
  group: string;
  solutions: TopicSolution[];
  saved: SavedGroup | undefined;
  candidates: Candidate[];
}

/** With `compacted`, older solutions and some of their parts may be gone. */
export function checkSolutions(problem: Problem, history: GroupHistory, compacted: boolean): void {
  const { group, saved } = history;
  const fail = (detail: string) => new InvariantError(3, `group ${JSON.stringify(group)}: ${detail}`);
  const last = history.solutions.at(-1);
  if (!last) {
    if (saved?.header?.sequence) throw fail(`solution ${saved.header.sequence} is not on the topic`);
    return;
  }
  if (!saved?.header) throw fail('it has solutions and no state');

  const versions = versionsOf(history.candidates);
  const solutions = history.solutions.filter((each) => !compacted || each === last || each.part === each.parts);
  for (const [index, solution] of solutions.entries()) {
    const before = solutions[index - 1];
    const step = solution.sequence - (before?.sequence ?? 0);
    if (compacted ? step < 1 : step !== 1) throw fail(`sequence ${solution.sequence} follows ${before?.sequence ?? 0}`);
    const fault =
      (solution.part === solution.parts ? undefined : `only ${solution.part} of ${solution.parts} parts are there`) ??
      answerFault(problem, solution, versions) ??
      (solution.bicriteria ? answerFault(problem, solution.bicriteria, versions) : undefined) ??
      statusFault(problem, solution) ??
      setbackFault(problem, before, solution) ??
      (solution === last ? lastSolutionFault(problem, last, saved) : undefined);
    if (fault) throw fail(`solution ${solution.sequence}: ${fault}`);
  }
}
