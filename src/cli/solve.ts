import { StreamcoverError } from '../core/errors.js';
import { writeResult } from './answer/destinations.js';
import { writeAnswerFiles } from './answer/files.js';
import { EXIT } from './exit-codes.js';
import type { FileInput } from './input.js';
import type { Outcome } from './solve/algorithms.js';
import { printAnswers } from './solve/print.js';
import { assignsByCells, filtersOf, findAnswers, withInput } from './solve/run.js';
import type { SolveOptions } from './solve/settings.js';
import { counted } from './summary.js';

async function writeChosen(path: string, outcomes: readonly Outcome[], input: FileInput): Promise<void> {
  const records = outcomes.flatMap((outcome) => outcome.texts).sort((a, b) => a.order - b.order);
  const texts = records.map(({ text }) => text);
  await writeResult(path, await input.result!.render(texts, path));
}

export function solve(options: SolveOptions): Promise<number> {
  return withInput(options, async (run, input) => {
    const { outcomes, answers } = await findAnswers(run, input);
    if (options.assign !== undefined && answers.some(({ isWhole, assignments }) => !isWhole && !assignments))
      throw new StreamcoverError('the items do not all fit in memory, so --assign cannot list them');
    if (assignsByCells(run))
      await (await import('./solve/cells.js')).assignByCells((input as FileInput).file, { outcomes, answers });
    // The files come before anything says that the run went well.
    if (options.output !== undefined) await writeChosen(options.output, outcomes, input as FileInput);
    const { notes } = run.progress;
    const skipped = input.skips.count > 0 ? [`Skipped ${counted(input.skips.count, 'invalid record')}.`] : [];
    const filters = filtersOf(options, run.config);
    await writeAnswerFiles(answers, options, {
      title: input.description.name,
      filters,
      warnings: [...skipped, ...notes],
    });
    printAnswers({ options, input, notes }, answers);
    return answers.some(({ solution }) => solution.status === 'short') ? EXIT.short : EXIT.ok;
  });
}
