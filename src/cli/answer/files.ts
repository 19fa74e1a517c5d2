// The files of --assign, --ids and --report.
import { demandOf } from '../../core/account.js';
import { checkLevels } from '../../core/curve/goals.js';
import type { Problem } from '../../core/problem.js';
import { csvCell } from '../../records/csv-cell.js';
import { csvLine, markedForExcel } from '../../records/files/tables/write.js';
import type { Filters } from '../../records/fields/where.js';
import type { AnswerFlags } from '../flags/answer.js';
import { type Answer, curveAsked } from './answer.js';
import { writeResult } from './destinations.js';

export interface Occasion {
  /** What was solved: the input's name, or the application's. */
  readonly title: string;
  readonly filters: Filters;
  /** What a reader of the report must know beside the solutions' own notes. */
  readonly warnings: readonly string[];
}

/** Refuses what the problem cannot give, before any work is done. */
export function checkAnswerFlags(
  flags: AnswerFlags,
  problem: Problem,
  levels = curveAsked(flags, problem)?.levels,
): void {
  if (flags.assign !== undefined) demandOf(problem.objective);
  if (flags.curve) checkLevels(problem, levels);
}

function assignmentsText(answers: readonly Answer[], { assign, verbatim }: AnswerFlags): string {
  const [{ account, group, measure = demandOf(account.objective).measure }] = answers as [Answer];
  const header = ['item', 'element', ...(measure ? [measure] : []), ...(group === undefined ? [] : ['group'])];
  const textCell = verbatim ? (text: string): string => csvLine([text], ',') : csvCell;
  // The last digits of a distance are only rounding.
  const cellOf = (value: unknown): string =>
    typeof value === 'number' ? String(Number(value.toPrecision(12))) : textCell((value as string | null) ?? '');
  const delimiter = /\.tsv(\.gz)?$/i.test(assign!) ? '\t' : ',';
  const rows = answers.flatMap(({ account, group, assignments = account.assignments() }) =>
    assignments.map((assignment) => {
      const fields: Record<string, unknown> = { ...assignment, group };
      return header.map((column) => cellOf(fields[column]));
    }),
  );
  const text = [header, ...rows].map((cells) => `${cells.join(delimiter)}\n`).join('');
  return markedForExcel(text, assign!);
}

/** It has no column for the group, so that it can be a file of pins. */
async function rankedIds(answers: readonly Answer[], path: string): Promise<string> {
  const { lineOfId } = await import('../../records/files/side/id-lines.js');
  const ids = new Set(answers.flatMap(({ account }) => account.ranking().map(({ id }) => id)));
  return [...ids].map((id) => `${lineOfId(id, path)}\n`).join('');
}

export async function writeAnswerFiles(
  answers: readonly Answer[],
  flags: AnswerFlags,
  occasion: Occasion,
): Promise<void> {
  const { assign, ids, report } = flags;
  if (assign !== undefined) await writeResult(assign, assignmentsText(answers, flags));
  if (ids !== undefined) await writeResult(ids, await rankedIds(answers, ids));
  if (report === undefined) return;
  const { renderReport } = await import('../../http/report.js');
  await writeResult(report, await renderReport({ ...occasion, answers }));
}
