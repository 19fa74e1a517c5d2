import { UsageError } from '../core/errors.js';
import type { Problem } from '../core/problem.js';
import { groupsOf } from '../objectives/by-group.js';
import { openSource, withRereadable, type Source } from '../records/files/source.js';
import { UnderstoodInput } from './census/understood.js';
import type { Config } from './config/index.js';
import { loadProblem } from './config/problem.js';
import { fieldsFromFlags } from './flags/input.js';
import { FileInput, type FileSettings, type Input } from './input.js';
import { Progress } from './progress.js';
import { solveInManyPasses, solveInOnePass, type Outcome } from './solve/algorithms.js';
import { checkOutput, writeChosen } from './solve/output.js';
import { type PreviousAnswers, readPrevious } from './solve/previous.js';
import { printOutcomes } from './solve/print.js';
import { problemSettings, readsDemandTopic, type SolveOptions } from './solve/settings.js';
import { needsSurvey, surveyInput } from './solve/survey.js';

/** As in the service, unless a configuration says otherwise. */
const MAX_GROUPS = 10_000;

interface Run {
  readonly options: SolveOptions;
  readonly config: Config | undefined;
  readonly problem: Problem;
  readonly within: FileSettings['within'];
  readonly previous: PreviousAnswers | undefined;
  readonly progress: Progress;
}

/** `write` writes the chosen records, before anything says that the run went well. */
async function solveInput(
  run: Run,
  given: Input,
  { holds = false, write }: { holds?: boolean; write?: (outcomes: Outcome[]) => Promise<void> } = {},
): Promise<number> {
  const { options, config, problem, previous, progress } = run;
  const isGrouped = (options.groupBy ?? config?.input.groupBy) !== undefined;
  const maxGroups = isGrouped ? (config?.service.maxGroups ?? MAX_GROUPS) : undefined;
  const holdsItems = holds || problem.share !== undefined;
  const input = new UnderstoodInput(given, problem, progress, { isGrouped, holdsItems });
  const outcomes = await (options.algorithm === 'multi-pass' ? solveInManyPasses : solveInOnePass)({
    input,
    startOf: await surveyInput(input, problem, { maxGroups: maxGroups ?? 1, previous }),
    maxGroups,
    groupsWithDemand: [...(groupsOf(problem.objective)?.keys() ?? [])],
    keepsRecords: options.output !== undefined,
    show: (text) => progress.show(text),
  });
  progress.clear();
  input.skips.report(progress);
  outcomes.sort((a, b) => (a.group < b.group ? -1 : 1));
  await write?.(outcomes);
  return printOutcomes({ options, problem, isGrouped, input, notes: progress.notes }, outcomes);
}

async function solveFile(run: Run, file: string): Promise<number> {
  const { options, config, problem, within, progress } = run;
  const { output } = options;
  const solveSource = async (source: Source): Promise<number> => {
    const input = await FileInput.open(source, options, progress, {
      objective: problem.objective,
      input: config?.input,
      within,
    });
    const write =
      output === undefined ? undefined : (outcomes: Outcome[]) => writeChosen(output, outcomes, input.result!.render);
    return input.read(() => solveInput(run, input, { holds: input.file.holds, write }), {
      rendersRecords: output !== undefined,
    });
  };
  const source = await openSource(file);
  const rereads = options.algorithm === 'multi-pass' || problem.prove || needsSurvey(problem, run.previous);
  return rereads ? withRereadable(source, solveSource) : solveSource(source);
}

async function solveTopic(run: Run, config: Config): Promise<number> {
  const { objective } = run.problem;
  const { id, weight, payload, group } = fieldsFromFlags(run.options);
  const given = Object.entries({ id, weight, [objective.field]: payload }).filter(([, field]) => field !== undefined);
  const fields = { ...config.input.fields, ...(Object.fromEntries(given) as Record<string, string>) };
  const input = { ...config.input, fields, groupBy: group ?? config.input.groupBy };
  const { withTopicInput } = await import('./solve/topic-input.js');
  return withTopicInput({ ...config, input }, objective, run.progress, (topic) => solveInput(run, topic));
}

export async function solve(options: SolveOptions): Promise<number> {
  if (options.file === undefined && options.config === undefined) {
    throw new UsageError('give a file to solve, - for stdin, or --config for its input topic');
  }
  const config =
    options.config === undefined ? undefined : await (await import('./config/index.js')).loadConfig(options.config);
  const progress = new Progress();
  const settings = await problemSettings(options, config, (text) => progress.note(text));
  checkOutput(options);
  const { encoding, decimal } = options;
  const { payload } = fieldsFromFlags(options, { payload: config?.input.fields.point ?? config?.input.fields.vector });
  const groupBy = options.groupBy ?? config?.input.groupBy;
  const side = { encoding, decimal, payload, groupBy, note: (text: string) => progress.note(text) };
  const hasTopic = readsDemandTopic(settings, config);
  if (config?.demand && !hasTopic) progress.note(`the flags take the place of the demand in ${config.demand.topic}`);
  const problem = hasTopic
    ? await (await import('./solve/demand-input.js')).loadProblemNow(config!, settings, side, progress)
    : await loadProblem(settings, side);
  const previous = options.previous === undefined ? undefined : readPrevious(options.previous);
  const run = { options, config, problem, within: settings.within, previous, progress };
  if (options.changeCost && !previous)
    run.progress.say('--change-cost has no earlier answer to keep to; give one with --previous');
  try {
    return await (options.file === undefined ? solveTopic(run, config!) : solveFile(run, options.file));
  } finally {
    run.progress.clear();
  }
}
