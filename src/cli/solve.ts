import { UsageError } from '../core/errors.js';
import type { Problem } from '../core/problem.js';
import { openSource, withRereadable, type Source } from '../records/files/source.js';
import type { Config } from './config/index.js';
import { loadProblem } from './config/problem.js';
import { EXIT } from './exit-codes.js';
import { fieldsFromFlags } from './flags/input.js';
import { FileInput, type Input } from './input.js';
import { Progress } from './progress.js';
import { solveInManyPasses, solveInOnePass, type Outcome } from './solve/algorithms.js';
import { checkOutput, withReach, writeChosen } from './solve/output.js';
import { type PreviousAnswers, readPrevious } from './solve/previous.js';
import { problemSettings, type SolveOptions } from './solve/settings.js';
import { needsSurvey, surveyInput } from './solve/survey.js';
import { describeSolution, printable } from './summary.js';

/** As in the service, unless a configuration says otherwise. */
const MAX_GROUPS = 10_000;

interface Run {
  readonly options: SolveOptions;
  readonly config: Config | undefined;
  readonly problem: Problem;
  readonly previous: PreviousAnswers | undefined;
  readonly progress: Progress;
}

const isGrouped = ({ options, config }: Run): boolean => (options.groupBy ?? config?.input.groupBy) !== undefined;

async function solveInput(run: Run, input: Input): Promise<Outcome[]> {
  const { options, config, problem, previous, progress } = run;
  const maxGroups = isGrouped(run) ? (config?.service.maxGroups ?? MAX_GROUPS) : undefined;
  const outcomes = await (options.algorithm === 'multi-pass' ? solveInManyPasses : solveInOnePass)({
    input,
    startOf: await surveyInput(input, problem, { maxGroups: maxGroups ?? 1, previous }),
    maxGroups,
    keepsRecords: options.output !== undefined,
    onSearch: () => progress.show('searching the stored elements for a better answer'),
  });
  progress.clear();
  input.skips.report(progress);
  return outcomes.sort((a, b) => (a.group < b.group ? -1 : 1));
}

function print(run: Run, outcomes: readonly Outcome[], input: Input): number {
  const { options, problem } = run;
  const lines = outcomes.map((outcome) => {
    const { group } = outcome;
    const solution = withReach(outcome.solution, problem);
    const skipped = options.skipInvalid || options.file === undefined ? input.skips.count : undefined;
    if (options.json) return JSON.stringify({ group: isGrouped(run) ? group : undefined, ...solution, skipped });
    return isGrouped(run)
      ? `${printable(group)}: ${describeSolution(solution)}`
      : describeSolution(solution, input.records);
  });
  const isShort = outcomes.some(({ solution }) => solution.status === 'short');
  (options.output === '-' ? process.stderr : process.stdout).write(`${lines.join('\n')}\n`);
  return isShort ? EXIT.short : EXIT.ok;
}

async function solveFile(run: Run, file: string): Promise<number> {
  const { options, config, problem, progress } = run;
  const solveSource = async (source: Source): Promise<number> => {
    const input = new FileInput(source, options, progress, { objective: problem.objective, input: config?.input });
    const outcomes = await solveInput(run, input);
    if (options.output !== undefined) writeChosen(options.output, outcomes, input.result!.render);
    return print(run, outcomes, input);
  };
  const source = await openSource(file);
  const rereads = options.algorithm === 'multi-pass' || needsSurvey(problem, run.previous);
  return rereads ? withRereadable(source, solveSource) : solveSource(source);
}

async function solveTopic(run: Run, config: Config): Promise<number> {
  const { objective } = run.problem;
  const { id, weight, payload, group } = fieldsFromFlags(run.options);
  const given = Object.entries({ id, weight, [objective.field]: payload }).filter(([, field]) => field !== undefined);
  const fields = { ...config.input.fields, ...(Object.fromEntries(given) as Record<string, string>) };
  const input = { ...config.input, fields, groupBy: group ?? config.input.groupBy };
  const { withTopicInput } = await import('./solve/topic-input.js');
  return withTopicInput({ ...config, input }, objective, run.progress, async (topic) =>
    print(run, await solveInput(run, topic), topic),
  );
}

export async function solve(options: SolveOptions): Promise<number> {
  if (options.file === undefined && options.config === undefined) {
    throw new UsageError('give a file to solve, - for stdin, or --config for its input topic');
  }
  const config =
    options.config === undefined ? undefined : await (await import('./config/index.js')).loadConfig(options.config);
  const settings = problemSettings(options, config?.problem);
  checkOutput(options);
  const { encoding, decimal } = options;
  const { payload } = fieldsFromFlags(options, { payload: config?.input.fields.vector });
  const problem = await loadProblem(settings, { encoding, decimal, payload });
  const previous = options.previous === undefined ? undefined : readPrevious(options.previous);
  const run = { options, config, problem, previous, progress: new Progress() };
  if (options.changeCost && !previous)
    run.progress.say('--change-cost has no earlier answer to keep to; give one with --previous');
  try {
    return await (options.file === undefined ? solveTopic(run, config!) : solveFile(run, options.file));
  } finally {
    run.progress.clear();
  }
}
