// What lets the service take changed files in place, and the same files in another order of rows.
import { isDeepStrictEqual } from 'node:util';
import { tryOut, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { takesPlaces } from '../../core/payload-kind.js';
import { demandDigestOf } from '../../core/state/fingerprint.js';
import { groupsOf } from '../../objectives/by-group.js';
import { digestOf } from '../../objectives/digest.js';
import type { ObjectiveWithFiles } from '../../service/demand/file-settings.js';
import type { ObjectiveSettings } from './objective-options.js';
import { OBJECTIVE_SETTINGS } from './objective-rules.js';
import { loadObjective } from './objectives.js';
import type { SideOptions, Tables } from './side-options.js';

const TAKE_FILES = ['coverage', 'diverse-coverage', 'radius', 'facility-location'];

interface Written {
  readonly settings: ObjectiveSettings;
  readonly tables: Pick<Tables, 'references' | 'parts'> & {
    itemValues?: [string, number][];
    needs?: [string, number][] | string[];
  };
}

/** The digest of references, which leaves out their order. */
function rowsOf(objective: Objective, { references, bandwidth }: ObjectiveSettings): string | undefined {
  if (references === undefined) return undefined;
  const groups = [...(groupsOf(objective) ?? [['', objective] as const])];
  const rows = groups.map(([name, own]) => [name, demandDigestOf(own)]);
  return digestOf(JSON.stringify([bandwidth, rows, ...[objective.settings?.parts ?? []].flat()]));
}

/** On a plane, the references settle which axis comes first in an element's point. */
function axesOf(objective: Objective): string | undefined {
  if (!takesPlaces(objective)) return undefined;
  return JSON.stringify(
    [
      { x: 0, y: 1 },
      { lat: 0, lon: 1 },
    ].map((point) => tryOut(() => objective.parse(point, ''))),
  );
}

function build(text: string, side: SideOptions): Promise<Objective> {
  const { settings, tables } = JSON.parse(text) as Written;
  const { references, parts, itemValues, needs: listed } = tables;
  const needs = Array.isArray(listed?.[0])
    ? new Map(listed as [string, number][])
    : listed && new Set(listed as string[]);
  return loadObjective(settings, {
    ...side,
    tables: { references, parts, needs, itemValues: itemValues && new Map(itemValues) },
  });
}

export async function loadObjectiveWithFiles(
  settings: ObjectiveSettings,
  given: SideOptions,
): Promise<Objective | ObjectiveWithFiles> {
  const objective = await loadObjective(settings, given);
  if (!TAKE_FILES.includes(settings.objective)) return objective;
  const side = { ...given, note: undefined };
  // The tables are not kept, since few members ever need them again.
  const read = async (): Promise<string> => {
    const tables: Tables = {};
    const again = await loadObjective(settings, { ...side, tables });
    if (!isDeepStrictEqual(again.settings, objective.settings))
      throw new UsageError("the problem's files have changed since this member started. Start it again");
    // A table takes the place of its file's path.
    const own = Object.fromEntries(
      (['objective', 'targetPer', ...OBJECTIVE_SETTINGS] as const).map((key) => [
        key,
        (tables as Record<string, unknown>)[key] ? key : settings[key],
      ]),
    );
    return JSON.stringify({ settings: own, tables }, (_, value: unknown) =>
      value instanceof Map || value instanceof Set ? [...value] : value,
    );
  };
  return {
    ...objective,
    files: { rows: rowsOf(objective, settings), axes: axesOf(objective), read, build: (text) => build(text, side) },
  };
}
