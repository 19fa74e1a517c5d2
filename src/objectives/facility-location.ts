import type { DemandEntry } from '../core/demand.js';
import { RecordError } from '../core/errors.js';
import type { Counting, DemandTable, Objective, Shares } from '../core/objective.js';
import { CHANGING, digestOfEntries, readEntry } from './entries.js';
import { representing } from './facility-location/counting.js';
import { NO_POINTS } from './facility-location/no-points.js';
import {
  type Measure,
  measureOf,
  References,
  type ReferenceOptions,
  SIMILARITIES,
} from './facility-location/references.js';
import { asksForSelf, representingItself, type SelfOptions } from './self.js';
import { readVector, type Vector } from './vectors/read-vector.js';

export { SIMILARITIES };
export interface FacilityLocationOptions extends Omit<ReferenceOptions, 'references'>, SelfOptions {
  /** The points to be represented, all of one length. An empty list starts a demand that changes, and the default, `'self'`, takes the elements. */
  references?: ReferenceOptions['references'] | 'self';
}

/** 100% is a similarity of 1 at every point. A dot product has no such top, and so no shares. */
function withShares(counting: Counting<Vector>, { similarity }: Measure, total: number): Counting<Vector> {
  const shares: Shares<Vector> = { total, totalOf: () => total, isWhole: false, hasCostlyReach: true };
  return similarity === 'dot' ? counting : { ...counting, shares };
}

/** Prices go by position, so the same entries must always come in the same order. */
function optionsOf(entries: readonly DemandEntry[]): ReferenceOptions {
  const sorted = entries.toSorted((a, b) => (a.id < b.id ? -1 : 1));
  return {
    references: sorted.map(({ vector }) => vector!),
    values: sorted.map(({ value }) => value),
    ids: sorted.map(({ id }) => id),
  };
}

/**
 * Rewards having something close to every reference point: f(S) = Σ over the points of their value times their best
 * similarity to S, or 0 if that is more. The payload is a vector as long as the points.
 */
export function facilityLocation(options: FacilityLocationOptions = {}): Objective<Vector> {
  if (asksForSelf(options)) return representingItself(facilityLocation({ ...options, references: [] }), options);
  const references = options?.references?.length === 0 ? undefined : new References(options as ReferenceOptions);
  const { similarity, bandwidth } = references ?? measureOf(options as ReferenceOptions, []);
  const parse = (raw: unknown): Vector => references?.check(readVector(raw)) ?? readVector(raw);
  const countingFor = (points: References | undefined): Counting<Vector> =>
    withShares(points ? representing(points) : NO_POINTS, { similarity, bandwidth }, points?.total ?? 0);
  let digest: string | undefined;
  const table: DemandTable<Vector> = {
    isChanging: !references,
    read(record) {
      const entry = readEntry(record);
      if (entry.need !== 1) throw new RecordError('invalid-payload', 'facility-location takes no need; give a value');
      if (!record.vector) throw new RecordError('missing-field', 'the field "vector" is missing');
      return Object.assign(entry, { vector: parse(record.vector) });
    },
    entries: () => references?.entries() ?? [],
    digest: references && (() => (digest ??= digestOfEntries(references.entries()))),
    over: (entries) =>
      countingFor(entries[0] && new References({ ...optionsOf(entries), similarity, bandwidth }, entries[0].isSampled)),
  };
  const counting = countingFor(references);
  return {
    name: 'facility-location',
    field: 'vector',
    monotone: true,
    get settings() {
      return references?.settings ?? { similarity, references: CHANGING, ...(bandwidth && { bandwidth }) };
    },
    parse,
    ...counting,
    demand: { ...counting.demand, table },
  };
}
