import { describeValue, UsageError } from '../core/errors.js';
import { coverageOf } from './coverage/from-items.js';
import { type NeedOptions, Terms } from './coverage/terms.js';
import type { ItemizedObjective } from './itemized.js';
import { AsItems } from './radius/as-items.js';
import { Nearby } from './radius/nearby.js';
import { checkDimensions, type Reference, References } from './radius/references.js';
import { type Point, spaceOf } from './radius/space.js';

export type { Point, Reference };

export interface RadiusOptions extends NeedOptions {
  /** The points to reach. `needs` goes by their ids. */
  references: readonly Reference[];
  /** With `km`, `m` or `mi`, as in `'50km'`, points are latitudes and longitudes. With no unit distance is Euclidean. */
  within: number | string;
}

function termsOf({ need, needs }: NeedOptions, { ids, values }: References): Terms {
  const terms = new Terms({ values, need, needs });
  // Every point has the need, so one that is out of reach is not passed over.
  if (terms.need !== 1) return new Terms({ values, needs: new Map(ids.map((id) => [id, terms.need])) });
  if (!terms.needs) return terms;
  const known = new Set(ids);
  const stranger = [...terms.needs.keys()].find((id) => !known.has(id));
  if (stranger !== undefined) {
    throw new UsageError(
      `needs lists ${describeValue(stranger)}, but no reference point has that id; the first has ${describeValue(ids[0])}`,
    );
  }
  // A site gives a whole one to each point, so needs of 1 are a wanted list.
  return [...terms.needs.values()].every((count) => count === 1)
    ? new Terms({ values, needs: [...terms.needs.keys()] })
    : terms;
}

/** Siting: coverage of the reference points that lie within a distance of an element, whose payload is its `point`. */
export function radius(options: RadiusOptions): ItemizedObjective<Point> {
  const space = spaceOf(options.within);
  const references = new References(options.references, space);
  const terms = termsOf(options, references);
  const nearby = new Nearby(
    references.points.map((point) => space.positionOf(point)),
    references.ids,
    space.reach,
  );
  const reached = new AsItems<Point>(references.ids, (point) => nearby.find(space.positionOf(point)));
  return {
    ...coverageOf(terms, reached, {
      unit: space.unit,
      pointOf: (id) => references.pointOf(id),
      distanceTo: (id, point) => space.distance(references.pointOf(id), point),
    }),
    name: 'radius',
    field: 'point',
    settings: { ...terms.settings, references: references.digest, within: space.within },
    parse(raw) {
      const point = space.readPoint(raw);
      checkDimensions(point, references.dimensions, 'the reference points have');
      return point;
    },
  };
}
