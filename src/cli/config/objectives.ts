import { stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { StreamcoverError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import type { NeedOptions } from '../../objectives/coverage.js';
import { explainFileError } from '../../records/files/file-errors.js';
import type { ObjectiveName } from './objective-names.js';
import type { ObjectiveSettings } from './objective-options.js';
import type { SideOptions } from './side-options.js';

type Builder = (settings: ObjectiveSettings, side: SideOptions) => Promise<Objective>;

const sideTables = () => import('../../records/files/side-tables.js');
const references = () => import('./references.js');

async function itemValues(
  { itemValues }: ObjectiveSettings,
  side: SideOptions,
): Promise<Map<string, number> | undefined> {
  const { tables = {} } = side;
  if (itemValues !== undefined) tables.itemValues ??= await (await sideTables()).readItemValues(itemValues, side);
  return tables.itemValues;
}

async function needs({ need, needs }: ObjectiveSettings, side: SideOptions): Promise<NeedOptions> {
  const { tables = {} } = side;
  if (needs !== undefined) tables.needs ??= await (await sideTables()).readNeeds(needs, side);
  return tables.needs ? { needs: tables.needs } : { need };
}

// Each objective loads only when it is asked for, which shortens the start of every command.
const BUILDERS: Record<ObjectiveName, Builder> = {
  async coverage(settings, side) {
    const { coverage } = await import('../../objectives/coverage.js');
    const isSifted = (side.where ?? side.rules?.targetPer) !== undefined && !side.tables!.needs;
    if (isSifted) Object.assign(side.tables!, await (await import('./wanted.js')).readWanted(settings, side));
    return coverage({ values: await itemValues(settings, side), ...(await needs(settings, side)) });
  },
  radius: async (settings, side) => (await references()).loadRadius(settings, side, await needs(settings, side)),
  intervals: async (_, { note }) => (await import('../../objectives/intervals.js')).intervals({ note }),
  cut: async () => (await import('../../objectives/cut.js')).cut(),
  async 'diverse-coverage'(settings, side) {
    const { diverseCoverage } = await import('../../objectives/diverse-coverage.js');
    return diverseCoverage({ lambda: settings.lambda, values: await itemValues(settings, side) });
  },
  features: async ({ concave, cap }) => (await import('../../objectives/features.js')).features({ concave, cap }),
  'facility-location': async (settings, side) => (await references()).loadFacilityLocation(settings, side),
  async 'log-det'({ bandwidth, sigma, dimensions }) {
    return (await import('../../objectives/log-det.js')).logDet({ bandwidth, sigma, dimensions });
  },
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
  return (await import('../../objectives/define.js')).objectiveFromModule(namespace, path);
}

/** Builds the objective, with its files. `side.payload` is the input's own field, which reference points may share. */
export async function loadObjective(settings: ObjectiveSettings, side: SideOptions): Promise<Objective> {
  const { objective: name, targetPer } = settings;
  if (!Object.hasOwn(BUILDERS, name)) return importObjective(name);
  const { tables = {} } = side;
  const objective = await BUILDERS[name as ObjectiveName](settings, { ...side, tables, rules: { targetPer } });
  return targetPer === undefined ? objective : (await import('./parts.js')).withParts(objective, tables);
}
