import type { DemandEntry } from '../../core/demand.js';
import { parseJson } from './avro.js';
import type { DemandProgress, SavedRow, Source } from './changelog.js';

/** An item or a point to be served, and the message that it came in. */
export interface DemandRow {
  /** What it is saved under, by default its entry's id. In a sample of events, an id can be in several groups. */
  readonly key?: string;
  /** Empty if every group shares it. */
  readonly group: string;
  readonly entry: DemandEntry;
  readonly source: Source;
}

/** A partition's demand as one transaction left it. */
export interface SavedDemand {
  readonly progress: DemandProgress;
  readonly rows: readonly DemandRow[];
}

export const savedRowOf = ({ group, entry, source }: DemandRow): SavedRow => ({
  group,
  json: JSON.stringify(entry),
  source,
});

export const keyOfRow = ({ key, entry }: DemandRow): string => key ?? entry.id;

/** Throws a FormatError. */
export const rowOf = (key: string, { group, json, source }: SavedRow): DemandRow => ({
  key,
  group,
  entry: parseJson(json, 'its entry') as DemandEntry,
  source,
});
