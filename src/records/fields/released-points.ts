import { axesOf } from '../../objectives/radius/axes.js';
import { spaceOf } from '../../objectives/radius/space.js';
import { splitFields } from './field-list.js';
import { ANY_COORDINATES, GEOJSON_COORDINATES } from './points.js';

/**
 * How the points that 8c16965 stored compare with today's, for a value of `input.fields.point`. It took the first
 * number of any list, and the first of any fields, for the latitude.
 */
export function howPointsWereRead(
  pointSetting: string | undefined,
  within: number | string,
): 'same' | 'swapped' | 'unknown' {
  if (pointSetting === undefined || !spaceOf(within).isSphere) return 'same';
  const names = splitFields(pointSetting);
  if (names.length > 1) return axesOf(names)[0] === 'east' ? 'swapped' : 'same';
  if (GEOJSON_COORDINATES.test(pointSetting)) return 'swapped';
  // Only each record tells whether these are GeoJSON's.
  return ANY_COORDINATES.test(pointSetting) ? 'unknown' : 'same';
}
