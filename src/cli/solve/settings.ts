import { UsageError } from '../../core/errors.js';
import { percentIn } from '../../core/problem.js';
import type { SideOptions } from '../../records/files/side-tables.js';
import { checkDestinations, filesIn, type NamedFile } from '../answer/destinations.js';
import { DEMAND_FILES, demandFaults, namesDemand, SELF } from '../config/demand-rules.js';
import type { Config } from '../config/index.js';
import { isModulePath, OBJECTIVE_NAMES, objectiveName } from '../config/objective-names.js';
import type { ProblemSettings } from '../config/problem-options.js';
import { OBJECTIVE_SETTINGS } from '../config/objective-rules.js';
import { problemFaults } from '../config/problem-rules.js';
import type { AnswerFlags } from '../flags/answer.js';
import type { InputFlags } from '../flags/input.js';
import type { ALGORITHMS } from '../flags/problem.js';
import { overFields } from '../flags/rules.js';

export interface SolveOptions extends AnswerFlags, InputFlags, Partial<ProblemSettings> {
  file?: string;
  config?: string;
  pin?: string[];
  exclude?: string[];
  pinFile?: string[];
  excludeFile?: string[];
  previous?: string;
  demandWhere?: InputFlags['where'];
  algorithm?: (typeof ALGORITHMS)[number];
  output?: string;
}

export const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const FILE_FLAGS = [
  'config',
  'weights',
  'references',
  'needs',
  'itemValues',
  'given',
  'previous',
  'pinFile',
  'excludeFile',
] as const;

/** Refuses files that would spoil one another. */
function checkFiles(options: SolveOptions, config: Config | undefined): void {
  const { file, objective, output } = options;
  const named = (role: string, paths: string | string[] = []): NamedFile[] =>
    [paths].flat().map((path) => [role, path]);
  const files = [
    ...named('the input', file),
    ...named("the objective's module", objective && isModulePath(objective) ? objective : []),
    ...FILE_FLAGS.flatMap((key) => named(`the file of ${flagOf(key)}`, options[key])),
  ];
  const [first, second] = files.filter(([, path]) => path === '-');
  if (second) throw new UsageError(`stdin cannot be both ${first![0]} and ${second[0]}`);
  if (output !== undefined && file === undefined) throw new UsageError('--output needs a file as the input');
  checkDestinations(options, [...files, ...filesIn(config)]);
}

async function withIdsFrom(
  paths: readonly string[] = [],
  ids: ProblemSettings['pinned'],
  side: SideOptions,
): Promise<ProblemSettings['pinned']> {
  for (const path of paths) {
    const { readIds } = await import('../../records/files/side/ids.js');
    ids = [...(ids ?? []), ...(await readIds(path, side))];
  }
  return ids;
}

/** A flag that names a file of the demand, or another objective, takes the place of the configuration's topic. */
export function readsDemandTopic(settings: ProblemSettings, config: Config | undefined): boolean {
  const isReplaced = DEMAND_FILES.some((key) => settings[key] !== undefined);
  return config?.demand !== undefined && settings.objective === config.problem.objective && !isReplaced;
}

/** A curve of shares needs no other target. Numbers could be targets or budgets. */
function highestShare({ curve }: SolveOptions): string | undefined {
  const highest = Array.isArray(curve) ? Math.max(...curve.map((level) => percentIn(level) ?? NaN)) : NaN;
  return Number.isNaN(highest) ? undefined : `${highest}%`;
}

/** The problem that the flags give, over a configuration's. */
export async function problemSettings(
  options: SolveOptions,
  config: Config | undefined,
  note: SideOptions['note'],
): Promise<ProblemSettings> {
  checkFiles(options, config);
  const kept: Partial<ProblemSettings> = { ...config?.problem };
  const objective = options.objective === undefined ? kept.objective : objectiveName(options.objective);
  if (objective === undefined)
    throw new UsageError(`give --objective: ${OBJECTIVE_NAMES.join(', ')} or a module's path`);
  if (objective !== kept.objective) for (const key of OBJECTIVE_SETTINGS) delete kept[key];
  if ((options.within ?? options.minSimilarity) !== undefined) kept.within = kept.minSimilarity = undefined;
  if (options.references !== undefined && options.references !== SELF) delete kept.sampleSize;
  if (options.timeLimit !== undefined) delete kept.effort;
  if (options.effort !== undefined) delete kept.timeLimit;
  if (options.target !== undefined) delete kept.budget;
  if (options.budget !== undefined || typeof options.target === 'number') delete kept.shareOf;
  if (options.budget !== undefined) kept.target = kept.bound = undefined;
  const usualTarget = options.budget === undefined && kept.budget === undefined ? highestShare(options) : undefined;
  const { target = kept.target ?? usualTarget, pin = kept.pinned, exclude = kept.excluded } = options;
  const side = { encoding: options.encoding, note };
  const pinned = await withIdsFrom(options.pinFile, pin, side);
  const excluded = await withIdsFrom(options.excludeFile, exclude, side);
  const [atLeast, atMost, bonus] = (['atLeast', 'atMost', 'bonus'] as const).map((key) =>
    overFields(kept[key], options[key]),
  );
  const settings = { ...kept, ...options, objective, target, pinned, excluded, atLeast, atMost, bonus };

  if (target === undefined && settings.budget === undefined) throw new UsageError('give --target or --budget');
  const faults = [...problemFaults(settings), ...demandFaults(settings, readsDemandTopic(settings, config))].map(
    ([key, fault]) => `${flagOf(key)} ${fault}`,
  );
  if (faults.length > 0) throw new UsageError(faults.join('\n  '));
  if (options.algorithm === 'multi-pass' && settings.budget !== undefined) {
    throw new UsageError('--algorithm multi-pass needs a target; a budget takes a single pass');
  }
  for (const key of ['prove', 'previous', 'curve', 'atLeast', 'atMost', 'targetPer'] as const) {
    if (options.algorithm === 'multi-pass' && settings[key])
      throw new UsageError(`${flagOf(key)} does not go with --algorithm multi-pass`);
  }
  if (options.demandWhere && !namesDemand(settings, readsDemandTopic(settings, config)))
    throw new UsageError(
      '--demand-where needs a file of --references, --needs or --item-values; --where filters the input',
    );
  if (options.previous !== undefined && !settings.changeCost)
    throw new UsageError('--previous needs a --change-cost above 0');
  return settings;
}
