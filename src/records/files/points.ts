import { describeValue, tryOut, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { takesPlaces } from '../../core/payload-kind.js';
import { numberInText } from '../../objectives/quantities.js';
import { axesOf, type WrittenPoint } from '../../objectives/radius/axes.js';
import { type Space, spaceOf } from '../../objectives/radius/space.js';
import { FLAT_ADVICE, writtenPoint } from '../../objectives/radius/written.js';
import { splitFields } from '../fields/field-list.js';
import type { FieldMapping } from '../fields/mapping.js';
import { pointFinder } from '../fields/points.js';
import type { Reading } from './reading.js';
import type { TableFile } from './tables/rows.js';

// Most pairs of small numbers are some place on Earth, so a wrong reading of them fails no check. This says which was taken.

/** At less than this many metres, points at whole degrees hardly reach each other. */
const HALF_A_DEGREE = 50_000;

export const spaceOfSites = (objective: Objective): Space | undefined =>
  takesPlaces(objective) ? spaceOf(objective.settings!.within as string) : undefined;

/** What the fields that the user gave say about the axes. `y,x` is how one says that x and y are degrees. */
export const axesOfSetting = (setting = ''): ReturnType<typeof axesOf> =>
  axesOf(splitFields(setting.replace('..', ',')));

/** True if the distance suits the numbers far better as metres than as degrees. */
function looksFlat(points: readonly WrittenPoint[], metres: number): boolean {
  const axes = [0, 1].map((axis) => points.map(({ values }) => Number(numberInText(values[axis]))));
  const extent = Math.max(...axes.map((values) => Math.max(...values) - Math.min(...values)));
  const hasDecimals = (most: number): boolean => axes.flat().every((value) => Number(value.toFixed(most)) === value);
  if (hasDecimals(0) && metres < HALF_A_DEGREE) return true;
  return metres < 2 * extent && (points[0]!.kind === 'xy' || hasDecimals(2));
}

/**
 * `sample` has the first points, unchecked, from the fields or columns that `origin` describes. Sites are read for an
 * objective, and references with none.
 */
export function explainPoints(file: TableFile, space: Space, origin: string, sample: readonly unknown[]): void {
  const points = sample.flatMap((raw) => tryOut(() => writtenPoint(raw, space.isSphere)) ?? []);
  if (!space.isSphere || points.length === 0) return;
  const { first, kind } = points[0]!;
  if (first === undefined && !/"point"$/i.test(origin))
    file.note(`the numbers in ${origin} are read as latitude and longitude, in that order`);
  const given = axesOfSetting(file.options.fields?.payload).join();
  if ((kind !== 'xy' && kind !== 'wkt') || given === 'north,xy') return;
  const isFlat = looksFlat(points, parseFloat(space.within));
  // References alone are no proof, since the sites may well be in degrees.
  if (isFlat && (file.options.objective || given === 'east,xy')) {
    const asDegrees = kind === 'xy' ? 'name the latitude first, as in --point y,x' : 'write SRID=4326; before them';
    throw new UsageError(
      `${file.name}: a distance with a unit needs degrees, and the numbers in ${origin} do not look like them; ` +
        `${FLAT_ADVICE}, and for degrees ${asDegrees}`,
    );
  }
  if (isFlat || kind === 'xy')
    file.note(`in ${origin}, x is read as the longitude and y as the latitude, in degrees; ${FLAT_ADVICE}`);
}

/** The same for the first records of a file of JSON. */
export function explainSites(reading: Reading, { objective, payload }: FieldMapping, records: unknown[]): void {
  const space = spaceOfSites(objective);
  if (!space) return;
  const find = pointFinder(splitFields(payload.text));
  const sample = records.map((record) => tryOut(() => find(record)));
  explainPoints(reading, space, `field ${describeValue(payload.text)}`, sample);
}
