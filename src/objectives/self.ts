import { describeValue, UsageError } from '../core/errors.js';
import type { Counting, DemandTable, Objective } from '../core/objective.js';
import { SAMPLE_SIZE } from '../core/sample/self.js';
import { once } from '../core/state/open-demand.js';

export interface SelfOptions {
  /** With `references: 'self'`: how many elements the sample holds at first. The default is 12,000. */
  sampleSize?: number;
}

/** It is the default, though not beside a list under another name, which is most likely the references misspelt. */
export function asksForSelf(options: { references?: unknown } | null): boolean {
  const given = Object(options) as { references?: unknown };
  return 'references' in given ? given.references === 'self' : !Object.values(given).some(Array.isArray);
}

/** Makes an objective that has no references yet take the elements for them. */
export function representingItself<Payload, Kind extends Objective<Payload>>(
  empty: Kind & Objective<Payload>,
  { sampleSize = SAMPLE_SIZE.usual }: SelfOptions,
): Kind {
  if (!Number.isSafeInteger(sampleSize) || sampleSize < SAMPLE_SIZE.least) {
    throw new UsageError(`sampleSize must be a whole number ≥ ${SAMPLE_SIZE.least}, not ${describeValue(sampleSize)}`);
  }
  const plain = empty.demand!.table!;
  const table: DemandTable<Payload> = {
    ...plain,
    sampleSize,
    read: (record) => ({ ...plain.read(record), ...('isSampled' in record && { isSampled: true }) }),
    over(entries): Counting<Payload> {
      const counting = plain.over(entries);
      if (!entries[0]?.isSampled) return counting;
      // The search does not count a point's own element, but in truth that serves it.
      const truthful = once(() => plain.over(entries.map(({ isSampled: _, ...entry }) => entry)).demand);
      const served: Counting<Payload>['demand']['served'] = (...asked) => truthful().served(...asked);
      return { ...counting, demand: { ...counting.demand, served } };
    },
  };
  return { ...empty, settings: { ...empty.settings, references: 'self' }, demand: { ...empty.demand, table } };
}
