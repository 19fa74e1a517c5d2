// The objectives that serve reference points, built once for all groups or once for each.
import { describeValue, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import type { SplitObjective } from '../../objectives/by-group.js';
import type { NeedOptions } from '../../objectives/coverage.js';
import { Terms } from '../../objectives/coverage/terms.js';
import { digestOf } from '../../objectives/digest.js';
import { readPlaces, readReferenceVectors } from '../../records/files/side-tables.js';
import type { ObjectiveSettings } from './objective-options.js';
import type { SideOptions } from './side-options.js';

interface Reference {
  readonly value: number;
  readonly group?: string;
}

/** Marks a reading of the references that differs from release 8c16965's, so that the service migrates its state. */
const corrected = (objective: Objective): Objective => ({
  ...objective,
  settings: { ...objective.settings, corrected: true },
});

/** `build` may give nothing for references of which none counts. `buildIdle` is for one that is worth nothing. */
function byGroup<Point extends Reference>(
  references: readonly Point[],
  build: (own: readonly Point[]) => Objective | undefined,
  buildIdle: (worthless: readonly Point[]) => Objective = (worthless) => build(worthless)!,
): Objective {
  const split = new Map<string, Point[]>();
  for (const reference of references) {
    if (!split.get(reference.group!)?.push(reference)) split.set(reference.group!, [reference]);
  }
  const groups = new Map<string, Objective>();
  for (const name of [...split.keys()].sort()) {
    try {
      const objective = build(split.get(name)!);
      if (objective) groups.set(name, objective);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      throw new UsageError(`the references of the group ${JSON.stringify(name)}: ${error.message}`, { cause: error });
    }
  }
  const idle = buildIdle([{ ...references[0]!, value: 0 }]);
  const digest = digestOf(JSON.stringify([...groups].map(([name, { settings }]) => [name, settings])));
  // Its one point is only a stand-in.
  const demand = idle.demand && { ...idle.demand, served: () => [] };
  const whole: SplitObjective = { ...idle, demand, settings: { ...idle.settings, groups: digest }, groups };
  return corrected(whole);
}

async function readVectors({ references }: ObjectiveSettings, side: SideOptions) {
  // With no settings, log-det checks a vector of any length.
  const { logDet } = await import('../../objectives/log-det.js');
  return readReferenceVectors(references!, logDet(), side);
}

export async function loadRadius(
  settings: ObjectiveSettings,
  side: SideOptions,
  asked: NeedOptions,
): Promise<Objective> {
  const { radius } = await import('../../objectives/radius.js');
  const { spaceOf } = await import('../../objectives/radius/space.js');
  const { within, minSimilarity } = settings;
  const reach = { within, minSimilarity };
  let wasMisread = false;
  const onOtherReading = (): void => void (wasMisread = true);
  const { tables = {} } = side;
  const read = (tables.references ??= await (within === undefined
    ? readVectors(settings, side)
    : readPlaces(settings.references!, spaceOf(within), { ...side, onOtherReading })));
  const references = within === undefined ? read.map((row) => ({ ...row, vector: row.point })) : read;
  const ids = new Set(references.map(({ id }) => id));
  // The needs of points that do not count go with them.
  if (side.where && tables.needs) {
    for (const id of tables.needs.keys()) if (!ids.has(id)) tables.needs.delete(id);
    if (tables.needs.size === 0) throw new UsageError(`${settings.needs} lists no reference point that counts`);
  }
  if (references[0]!.group === undefined) {
    const objective = radius({ references, ...reach, ...asked });
    return wasMisread ? corrected(objective) : objective;
  }

  const needs = asked.needs && new Terms(asked).needs!;
  const stranger = [...(needs?.keys() ?? [])].find((id) => !ids.has(id));
  if (stranger !== undefined)
    throw new UsageError(`needs lists ${describeValue(stranger)}, but no reference point has that id`);
  return byGroup(
    references,
    (own) => {
      const wanted = needs && new Map(own.filter(({ id }) => needs.has(id)).map(({ id }) => [id, needs.get(id)!]));
      return wanted?.size === 0 ? undefined : radius({ references: own, ...reach, need: asked.need, needs: wanted });
    },
    (worthless) => radius({ references: worthless, ...reach, need: asked.need }),
  );
}

export async function loadFacilityLocation(settings: ObjectiveSettings, side: SideOptions): Promise<Objective> {
  const { facilityLocation } = await import('../../objectives/facility-location.js');
  const { bandwidthFor } = await import('../../objectives/facility-location/points.js');
  const { similarity, bandwidth } = settings;
  const { tables = {} } = side;
  const references = (tables.references ??= await readVectors(settings, side));
  const build = (own: readonly (typeof references)[number][], width = bandwidth): Objective =>
    facilityLocation({
      references: own.map(({ point }) => point),
      ids: own.map(({ id }) => id),
      values: own.map(({ value }) => value),
      similarity,
      bandwidth: width,
    });
  if (references[0]!.group === undefined) {
    const objective = build(references);
    return references.every(({ value }) => value === 1) ? objective : corrected(objective);
  }
  // A default bandwidth comes from all the points, since one group's may lie on one spot.
  const shared = bandwidth ?? (similarity === 'rbf' ? bandwidthFor(references.map(({ point }) => point)) : undefined);
  return byGroup(references, (own) => build(own, shared));
}
