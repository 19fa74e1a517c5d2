import { stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { StreamcoverError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { resolveProblem, type Problem } from '../../core/problem.js';
import { coverage } from '../../objectives/coverage.js';
import { cut } from '../../objectives/cut.js';
import { objectiveFromModule } from '../../objectives/define.js';
import { diverseCoverage } from '../../objectives/diverse-coverage.js';
import { facilityLocation } from '../../objectives/facility-location.js';
import { features } from '../../objectives/features.js';
import { logDet } from '../../objectives/log-det.js';
import { explainFileError } from '../../records/files/file-errors.js';
import type { SideOptions } from '../../records/files/side-tables.js';
import type { ObjectiveName } from './objective-names.js';
import type { ProblemSettings } from './problem-options.js';

type Builder = (settings: ProblemSettings, side: SideOptions) => Objective | Promise<Objective>;

const sideTables = () => import('../../records/files/side-tables.js');

async function itemValues(
  { itemValues }: ProblemSettings,
  side: SideOptions,
): Promise<Map<string, number> | undefined> {
  return itemValues === undefined ? undefined : (await sideTables()).readItemValues(itemValues, side);
}

const BUILDERS: Record<ObjectiveName, Builder> = {
  coverage: async (settings, side) => coverage({ values: await itemValues(settings, side) }),
  cut: () => cut(),
  'diverse-coverage': async (settings, side) =>
    diverseCoverage({ lambda: settings.lambda, values: await itemValues(settings, side) }),
  features: ({ concave, cap }) => features({ concave, cap }),
  async 'facility-location'({ references, similarity, bandwidth }, side) {
    // With no settings, log-det checks a vector of any length.
    const points = await (await sideTables()).readPoints(references!, logDet(), side);
    return facilityLocation({ references: points, similarity, bandwidth });
  },
  'log-det': ({ bandwidth, sigma, dimensions }) => logDet({ bandwidth, sigma, dimensions }),
};

async function importObjective(path: string): Promise<Objective> {
  await stat(path).catch((error: unknown) => {
    throw explainFileError(error, 'read', `the objective's module ${path}`);
  });
  const namespace: unknown = await import(pathToFileURL(path).href).catch((error: unknown) => {
    if (error instanceof StreamcoverError) throw error;
    const isUnknownType = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_UNKNOWN_FILE_EXTENSION';
    const reason = isUnknownType ? 'this Node loads only JavaScript, so compile it first' : String(error);
    throw new UsageError(`cannot load the objective in ${path}: ${reason}`, { cause: error });
  });
  return objectiveFromModule(namespace, path);
}

/** Builds the objective, with its files. `side.payload` is the input's own field, which reference points may share. */
export async function loadProblem(settings: ProblemSettings, side: SideOptions = {}): Promise<Problem> {
  const name = settings.objective;
  const objective = await (Object.hasOwn(BUILDERS, name)
    ? BUILDERS[name as ObjectiveName](settings, side)
    : importObjective(name));
  const { target, budget, epsilon, bound, mode, maximizer, seed, effort, maxStoredElements, maxGuesses } = settings;
  const limits = { maxStoredElements, maxGuesses };
  return resolveProblem({ objective, target, budget, epsilon, bound, mode, maximizer, seed, effort, ...limits });
}
