// From the flags to the answers, for `solve` and for `why` on a file.
import { UsageError } from '../../core/errors.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import { AS_MANY_AS_FIT, percentIn, type Problem } from '../../core/problem.js';
import { rulesOfElements } from '../../records/fields/rule-fields.js';
import type { Filters } from '../../records/fields/where.js';
import type { SideOptions } from '../../records/files/side-tables.js';
import { openSource, withRereadable, type Source } from '../../records/files/source.js';
import { curveAsked } from '../answer/answer.js';
import { checkAnswerFlags } from '../answer/files.js';
import { UnderstoodInput } from '../understood.js';
import { namesDemand, representsItself } from '../config/demand-rules.js';
import { loadEmptyDemand } from '../config/demand.js';
import type { Config } from '../config/index.js';
import type { ProblemSettings } from '../config/problem-options.js';
import { loadProblem, problemWith } from '../config/problem.js';
import { fieldsFromFlags } from '../flags/input.js';
import { type FileSettings, readOptionsOf } from '../flags/reading.js';
import { overFields } from '../flags/rules.js';
import { FileInput, type Input } from '../input.js';
import { Progress } from '../progress.js';
import { type Found, maxGroupsOf, type Run, solveGroups } from './plan.js';
import { readPrevious } from './previous.js';
import { problemSettings, readsDemandTopic, type SolveOptions } from './settings.js';
import { levelsOf, needsSurvey } from './survey.js';

/** It may be called again, if a file turns out to need another way of reading. */
type Use = (run: Run, input: Input) => Promise<number>;

export const assignsByCells = ({ options, settings, problem }: Run): boolean =>
  options.assign !== undefined &&
  options.file !== undefined &&
  payloadKindOf(problem.objective) === 'items' &&
  (settings.within ?? settings.minSimilarity) !== undefined;

export const filtersOf = ({ where, demandWhere }: SolveOptions, config: Config | undefined): Required<Filters> => ({
  input: { where: overFields(config?.input.where, where) },
  demand: { where: overFields(config?.demand?.where, demandWhere) },
});

export async function findAnswers(run: Run, given: Input): Promise<Found> {
  const { options, problem, progress, isSelf } = run;
  const holdsItems = (given instanceof FileInput && given.file.holds) || problem.share !== undefined;
  const countsAll = (options.assign ?? options.report) !== undefined;
  const counting = { isGrouped: maxGroupsOf(run) !== undefined, holdsItems, countsAll };
  const input = new UnderstoodInput(given, problem, progress, isSelf ? undefined : counting);
  const canReread = !(given instanceof FileInput) || given.file.source.slice !== undefined;
  const found = isSelf
    ? await (await import('./self.js')).solveSelf(run, input)
    : await solveGroups(run, input, { keepsRecords: options.output !== undefined, census: input.census, canReread });
  progress.clear();
  input.skips.report(progress);
  if (filtersOf(options, run.config).input.where) {
    const chosen = new Set(found.answers.flatMap(({ solution }) => solution.elements));
    if (problem.pinned?.some((id) => !chosen.has(id)))
      progress.note('a record that does not match the filter is left out, even if it is pinned');
  }
  return found;
}

function fileSettingsOf({
  problem,
  config,
  settings,
  isSelf,
}: Pick<Run, 'problem' | 'config' | 'settings' | 'isSelf'>): FileSettings {
  const { within, minSimilarity } = settings;
  return {
    objective: problem.objective,
    input: config?.input,
    within,
    minSimilarity,
    rules: rulesOfElements(problem, isSelf),
    // The elements may have the demand's field too, and a note that it is not used would mislead.
    sparedFields: problem.targetPer === undefined ? [] : [problem.targetPer],
  };
}

async function withFile(run: Run, file: string, use: Use): Promise<number> {
  const { options, problem, progress } = run;
  const useSource = async (source: Source): Promise<number> => {
    const input = await FileInput.open(source, options, progress, fileSettingsOf(run));
    return input.read(() => use(run, input), { rendersRecords: options.output !== undefined });
  };
  const source = await openSource(file);
  const rereads =
    run.isSelf ||
    assignsByCells(run) ||
    options.algorithm === 'multi-pass' ||
    problem.prove ||
    needsSurvey(problem, run);
  return rereads ? withRereadable(source, useSource) : useSource(source);
}

async function withTopic(run: Run, config: Config, use: Use): Promise<number> {
  const { objective } = run.problem;
  const { id, weight, payload, group } = fieldsFromFlags(run.options);
  const given = Object.entries({ id, weight, [objective.field]: payload }).filter(([, field]) => field !== undefined);
  const fields = { ...config.input.fields, ...(Object.fromEntries(given) as Record<string, string>) };
  const [where, { rules }] = [filtersOf(run.options, config).input.where, fileSettingsOf(run)];
  const input = { ...config.input, fields, groupBy: group ?? config.input.groupBy, where, rules };
  const { withTopicInput } = await import('./topic-input.js');
  return withTopicInput({ ...config, input }, objective, run.progress, (topic) => use(run, topic));
}

async function loadAsked(
  settings: ProblemSettings,
  config: Config | undefined,
  side: SideOptions,
  progress: Progress,
): Promise<Problem> {
  if (readsDemandTopic(settings, config))
    return (await import('./demand-input.js')).loadProblemNow(config!, settings, side, progress);
  if (config?.demand) progress.note(`the flags take the place of the demand in ${config.demand.topic}`);
  if (!representsItself(settings, false))
    return loadProblem(settings, namesDemand(settings, false) ? side : { ...side, where: undefined });
  // This objective only reads the rows, so any bandwidth will do until they settle it.
  const { similarity, bandwidth = similarity === 'rbf' ? 1 : undefined } = settings;
  return problemWith(await loadEmptyDemand({ ...settings, bandwidth }, { input: config?.input }), settings);
}

/** The default limit is meant for a process that has other work too. */
function withRoomOfMemory(problem: Problem, settings: ProblemSettings): Problem {
  const maxStoredElements = settings.maxStoredElements ?? problem.objective.maxStoredElements ?? AS_MANY_AS_FIT;
  return { ...problem, maxStoredElements };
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
  const { where } = filtersOf(options, config).demand;
  const side = { encoding, decimal, payload, groupBy, where, note: (text: string) => progress.note(text) };
  const budgetShare = percentIn(settings.budget);
  const asked = budgetShare === undefined ? settings : { ...settings, budget: Number.MAX_VALUE };
  let problem = withRoomOfMemory(await loadAsked(asked, config, side, progress), settings);
  const previous = options.previous === undefined ? undefined : readPrevious(options.previous);
  const isSelf = representsItself(settings, readsDemandTopic(settings, config));
  if (settings.given !== undefined) {
    const reading = readOptionsOf(options, fileSettingsOf({ problem, config, settings, isSelf }));
    const voice = { note: side.note, say: (text: string) => progress.say(text) };
    problem = await (await import('../config/given.js')).withGiven(problem, settings.given, reading, voice);
  }
  const curve = curveAsked(options, problem);
  const run = { options, config, settings, problem, isSelf, previous, curve, budgetShare, progress };
  checkAnswerFlags(options, problem, levelsOf(run, 100));
  if (options.changeCost && !previous)
    run.progress.say('--change-cost has no earlier answer to keep to; give one with --previous');
  try {
    return await (options.file === undefined ? withTopic(run, config!, use) : withFile(run, options.file, use));
  } finally {
    run.progress.clear();
  }
}
