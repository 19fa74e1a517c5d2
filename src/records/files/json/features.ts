import { RecordError } from '../../../core/errors.js';
import type { Space } from '../../../objectives/radius/space.js';
import { checkInDegrees } from '../../../objectives/radius/written.js';
import { parseJson } from '../../messages/json/parse.js';
import { faultAt } from '../reading.js';
import type { Member } from './members.js';
import { type JsonRecords, renderArray } from './values.js';

/** A GeoJSON FeatureCollection, which is written back as one. Undefined for any other object. */
export function byFeatures(
  file: { name: string },
  members: readonly Member[],
  space?: Space,
): (Pick<JsonRecords, 'render'> & { records: () => Iterable<Member> }) | undefined {
  const [type, features, crs] = ['type', 'features', 'crs'].map((name) => members.find(({ key }) => key === name));
  if (type?.text !== '"FeatureCollection"' || !features?.isList) return undefined;
  try {
    if (crs && space?.isSphere) checkInDegrees(parseJson(crs.text));
  } catch (error) {
    throw error instanceof RecordError ? faultAt(file, crs!.line, error.message) : error;
  }
  const head = `"type": "FeatureCollection"${crs ? `, "crs": ${crs.text}` : ''}`;
  return {
    records: () => features.members(),
    render: (texts) => `{${head}, "features": ${renderArray(texts).trimEnd()}}\n`,
  };
}
