import type { Answer } from '../answer/answer.js';
import { streamForSummary } from '../answer/destinations.js';
import { explainedFields, explainedLines } from '../answer/explain.js';
import type { Input } from '../input.js';
import { describeSolution, printable } from '../summary.js';
import type { SolveOptions } from './settings.js';

export interface Printing {
  readonly options: SolveOptions;
  readonly input: Input;
  /** What the run has said on stderr about its input. */
  readonly notes: Iterable<string>;
}

function asJson({ options, input, notes }: Printing, answer: Answer): string {
  const { group, solution } = answer;
  return JSON.stringify({
    group,
    ...solution,
    notes: [...solution.notes, ...notes],
    skipped: options.skipInvalid || options.file === undefined ? input.skips.count : undefined,
    ...explainedFields(answer, options),
  });
}

function asSummary({ options, input }: Printing, answer: Answer): string {
  const { group, solution } = answer;
  const summary =
    group === undefined
      ? describeSolution(solution, input.description.elements)
      : `${printable(group)}: ${describeSolution(solution)}`;
  return [summary, ...explainedLines(answer, options)].join('\n');
}

export function printAnswers(printing: Printing, answers: readonly Answer[]): void {
  const lines = answers.map((answer) => (printing.options.json ? asJson : asSummary)(printing, answer));
  streamForSummary(printing.options).write(`${lines.join('\n')}\n`);
}
