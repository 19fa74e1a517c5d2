import type { DemandEntry, DemandRecord } from '../core/demand.js';
import { describeValue, RecordError, UsageError } from '../core/errors.js';
import type { DemandTable, Objective } from '../core/objective.js';
import { once } from '../core/state/open-demand.js';
import { coverageOf, type Derived } from './coverage/from-items.js';
import { isEmpty, type NeedOptions, Terms, termsOver } from './coverage/terms.js';
import { CHANGING, digestOfEntries, readEntry } from './entries.js';
import type { ItemizedObjective } from './itemized.js';
import { AsItems } from './radius/as-items.js';
import { type Axis, findAxes } from './radius/axes.js';
import { directions } from './radius/directions.js';
import { finderOf } from './radius/finder.js';
import { readReferences, type Reference, References } from './radius/references.js';
import { type Point, type Space, spaceOf } from './radius/space.js';
import { asksForSelf, representingItself, type SelfOptions } from './self.js';

export type { Point, Reference };

export interface RadiusOptions extends NeedOptions, SelfOptions {
  /** The points to reach. `needs` goes by their ids. An empty list starts a demand that changes, and the default, `'self'`, takes the elements. */
  references?: readonly Reference[] | 'self';
  /** With `km`, `m` or `mi`, as in `'50km'`, points are latitudes and longitudes. With no unit distance is Euclidean. */
  within: number | string;
  /** On a plane: the axis that a bare list has first, to which named axes are turned. With no references it is x. */
  first?: Axis;
}

/** It takes exactly one of `within` and `minSimilarity`. */
export interface NearOptions extends Omit<RadiusOptions, 'within'> {
  within?: RadiusOptions['within'];
  /** In place of `within`: the payload is a `vector`, which reaches the references whose cosine with it is at least this. */
  minSimilarity?: number;
}

function termsOf({ need, needs }: NeedOptions, { ids, values }: References): Terms {
  if (ids.length > 0 && isEmpty(needs)) throw new UsageError('needs asks for nothing: it has no point');
  const terms = new Terms({ values, need, needs });
  // Every point has the need, so one that is out of reach is not passed over.
  if (terms.need !== 1) return new Terms({ values, needs: new Map(ids.map((id) => [id, terms.need])) });
  if (!terms.needs) return terms;
  const known = new Set(ids);
  const stranger = [...terms.needs.keys()].find((id) => !known.has(id));
  if (stranger !== undefined) {
    const hint = ids.length > 0 ? `the first has ${describeValue(ids[0])}` : 'give each point its need as it is added';
    throw new UsageError(`needs lists ${describeValue(stranger)}, but no reference point has that id; ${hint}`);
  }
  // A site gives a whole one to each point, so needs of 1 are a wanted list.
  return [...terms.needs.values()].every((count) => count === 1)
    ? new Terms({ values, needs: [...terms.needs.keys()] })
    : terms;
}

function reaching(references: References, terms: Terms, space: Space, skipsOwn = false): Derived<Point> {
  const { ids } = references;
  const finder = once(() => finderOf(references, space));
  const find = (point: Point): string[] => (ids.length > 0 ? finder().find(references.check(point)) : []);
  const counting = coverageOf(terms, new AsItems<Point>(ids, find, skipsOwn), {
    unit: space.unit,
    pointOf: (id) => references.pointOf(id),
    measure: space.field === 'vector' ? 'similarity' : 'distance',
    measureTo: (id, point) => space.measure(references.pointOf(id), point),
  });
  return { ...counting, itemization: { ...counting.itemization, twinKeyOf: (point) => finder().twinKeyOf(point) } };
}

/** As in a reference, the coordinates may stand beside the id. */
function pointIn(record: DemandRecord, space: Space): unknown {
  const point =
    space.field === 'vector'
      ? (record.vector ?? undefined)
      : (record.point ?? (findAxes(Object.keys(record), space.isSphere) && record));
  if (point === undefined) throw new RecordError('missing-field', `the field "${space.field}" is missing`);
  return point;
}

function spaceFor({ within, minSimilarity }: NearOptions): Space {
  if ((within === undefined) === (minSimilarity === undefined)) {
    throw new UsageError(
      'radius needs either within, a distance such as 50km or 2.5, or minSimilarity, a cosine such as 0.9',
    );
  }
  return within === undefined ? directions(minSimilarity!) : spaceOf(within);
}

/**
 * Coverage of the reference points that are near an element: within a distance of its `point`, which is siting, or
 * similar enough to its `vector`, which is deduplication.
 */
export function radius(options: NearOptions): ItemizedObjective<Point> {
  if (asksForSelf(options)) return representingItself(radius({ ...options, references: [] }), options);
  const space = spaceFor(options);
  const { field } = space;
  const isChanging = options.references?.length === 0;
  const first = space.isSphere || field === 'vector' ? undefined : (options.first ?? (isChanging ? 'east' : undefined));
  if (![undefined, 'east', 'north'].includes(first))
    throw new UsageError(`first must be east or north, not ${describeValue(first)}`);
  space.first ??= first;
  const listed = options.references as readonly Reference[];
  const references = new References(readReferences(listed, space), space);
  const given = [...listed];
  const terms = termsOf(options, references);
  const usual = new Terms({ need: options.need });
  const parse = (raw: unknown): Point => references.check(space.readPoint(raw));
  const entries = (): DemandEntry[] =>
    references.ids.map((id, at) => ({
      id,
      value: terms.worthOf(id),
      need: terms.needOf(id),
      [field]: references.points[at],
    }));
  let digest: string | undefined;
  const table: DemandTable<Point> = {
    isChanging,
    givesWholes: true,
    shareOf: isChanging || terms.needs ? 'all' : 'reachable',
    // After a spread, Node 20 would give each entry a hidden class of its own, which is larger than the entry.
    read: (record) => Object.assign(readEntry(record, usual.need), { [field]: parse(pointIn(record, space)) }),
    entries,
    records: isChanging ? undefined : once(() => new Map(references.ids.map((id, at) => [id, given[at]!]))),
    digest: isChanging ? undefined : () => (digest ??= digestOfEntries(entries())),
    over(given) {
      const own = new References(given, space);
      const hasNeeds = given.some(({ need }) => need !== 1);
      const terms = hasNeeds ? termsOver(given, true) : new Terms({ values: own.values });
      return reaching(own, terms, space, given[0]?.isSampled);
    },
  };
  const counting = reaching(references, terms, space);
  const limit: Objective['settings'] =
    field === 'vector' ? { minSimilarity: Number(space.within) } : { within: space.within };
  let settings: Objective['settings'];
  const ofDemand = () =>
    isChanging ? { ...usual.settings, references: CHANGING } : { ...terms.settings, references: references.digest };
  return {
    ...counting,
    name: 'radius',
    field,
    // The digest is slow, and only a saved state needs it.
    get settings() {
      return (settings ??= { ...ofDemand(), ...(first && { first }), ...limit });
    },
    parse,
    demand: { ...counting.demand, table },
  };
}
