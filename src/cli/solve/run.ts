// From the flags to the answers, for `solve` and for `why` on a file.
import { UsageError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { groupsOf } from '../../objectives/by-group.js';
import { openSource, withRereadable, type Source } from '../../records/files/source.js';
import { type Answer, curveAsked } from '../answer/answer.js';
import { checkAnswerFlags } from '../answer/files.js';
import { UnderstoodInput } from '../census/understood.js';
import type { Config } from '../config/index.js';
import { loadProblem } from '../config/problem.js';
import { fieldsFromFlags } from '../flags/input.js';
import { FileInput, type FileSettings, type Input } from '../input.js';
import { Progress } from '../progress.js';
import { solveInManyPasses, solveInOnePass, type Outcome } from './algorithms.js';
import { answerOf } from './answers.js';
import { readPrevious } from './previous.js';
import { problemSettings, readsDemandTopic, type SolveOptions } from './settings.js';
import { needsSurvey, surveyInput, type Wishes } from './survey.js';

/** As in the service, unless a configuration says otherwise. */
const MAX_GROUPS = 10_000;

export interface Run extends Wishes {
  readonly options: SolveOptions;
  readonly config: Config | undefined;
  readonly problem: Problem;
  readonly within: FileSettings['within'];
  readonly progress: Progress;
}

/** It may be called again, if a file turns out to need another way of reading. */
type Use = (run: Run, input: Input) => Promise<number>;

/** One of each for every group, by name. */
export async function findAnswers(run: Run, given: Input): Promise<{ outcomes: Outcome[]; answers: Answer[] }> {
  const { options, config, problem, progress } = run;
  const isGrouped = (options.groupBy ?? config?.input.groupBy) !== undefined;
  const maxGroups = isGrouped ? (config?.service.maxGroups ?? MAX_GROUPS) : undefined;
  const holdsItems = (given instanceof FileInput && given.file.holds) || problem.share !== undefined;
  const countsAll = (options.assign ?? options.report) !== undefined;
  const input = new UnderstoodInput(given, problem, progress, { isGrouped, holdsItems, countsAll });
  const outcomes = await (options.algorithm === 'multi-pass' ? solveInManyPasses : solveInOnePass)({
    input,
    startOf: await surveyInput(input, problem, { ...run, maxGroups: maxGroups ?? 1 }),
    maxGroups,
    groupsWithDemand: [...(groupsOf(problem.objective)?.keys() ?? [])],
    keepsRecords: options.output !== undefined,
    show: (text) => progress.show(text),
  });
  progress.clear();
  input.skips.report(progress);
  outcomes.sort((a, b) => (a.group < b.group ? -1 : 1));
  const { census } = input;
  return { outcomes, answers: outcomes.map((outcome) => answerOf(outcome, { problem, census, isGrouped })) };
}

async function withFile(run: Run, file: string, use: Use): Promise<number> {
  const { options, config, problem, within, progress } = run;
  const useSource = async (source: Source): Promise<number> => {
    const settings = { objective: problem.objective, input: config?.input, within };
    const input = await FileInput.open(source, options, progress, settings);
    return input.read(() => use(run, input), { rendersRecords: options.output !== undefined });
  };
  const source = await openSource(file);
  const rereads = options.algorithm === 'multi-pass' || problem.prove || needsSurvey(problem, run);
  return rereads ? withRereadable(source, useSource) : useSource(source);
}

async function withTopic(run: Run, config: Config, use: Use): Promise<number> {
  const { objective } = run.problem;
  const { id, weight, payload, group } = fieldsFromFlags(run.options);
  const given = Object.entries({ id, weight, [objective.field]: payload }).filter(([, field]) => field !== undefined);
  const fields = { ...config.input.fields, ...(Object.fromEntries(given) as Record<string, string>) };
  const input = { ...config.input, fields, groupBy: group ?? config.input.groupBy };
  const { withTopicInput } = await import('./topic-input.js');
  return withTopicInput({ ...config, input }, objective, run.progress, (topic) => use(run, topic));
}

/** Loads the problem and opens the input, which is a file or the configuration's topic. */
export async function withInput(options: SolveOptions, use: Use): Promise<number> {
  if (options.file === undefined && options.config === undefined) {
    throw new UsageError('give a file to solve, - for stdin, or --config for its input topic');
  }
  const config =
    options.config === undefined ? undefined : await (await import('../config/index.js')).loadConfig(options.config);
  const progress = new Progress();
  const settings = await problemSettings(options, config, (text) => progress.note(text));
  const { encoding, decimal } = options;
  const { payload } = fieldsFromFlags(options, { payload: config?.input.fields.point ?? config?.input.fields.vector });
  const groupBy = options.groupBy ?? config?.input.groupBy;
  const side = { encoding, decimal, payload, groupBy, note: (text: string) => progress.note(text) };
  const hasTopic = readsDemandTopic(settings, config);
  if (config?.demand && !hasTopic) progress.note(`the flags take the place of the demand in ${config.demand.topic}`);
  const problem = hasTopic
    ? await (await import('./demand-input.js')).loadProblemNow(config!, settings, side, progress)
    : await loadProblem(settings, side);
  checkAnswerFlags(options, problem);
  const previous = options.previous === undefined ? undefined : readPrevious(options.previous);
  const run = {
    options,
    config,
    problem,
    within: settings.within,
    previous,
    curve: curveAsked(options, problem),
    progress,
  };
  if (options.changeCost && !previous)
    run.progress.say('--change-cost has no earlier answer to keep to; give one with --previous');
  try {
    return await (options.file === undefined ? withTopic(run, config!, use) : withFile(run, options.file, use));
  } finally {
    run.progress.clear();
  }
}
