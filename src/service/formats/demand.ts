import type { DemandEntry } from '../../core/demand.js';
import { parseJson } from './avro.js';
import type { SavedCaveats, Source } from './changelog.js';

// schemas/changelog.avsc describes each field.

/** An item or a point to be served, and the message that it came in. */
export interface DemandRow {
  /** Empty if every group shares it. */
  readonly group: string;
  readonly entry: DemandEntry;
  readonly source: Source;
}

export interface SavedRow extends Omit<DemandRow, 'entry'> {
  readonly json: string;
}

export interface DemandProgress {
  readonly offsets: readonly number[];
  readonly rows: number;
  readonly dimensions: number | null;
  readonly movedAt: number;
  readonly isBehind: boolean;
  readonly isInDoubt: boolean;
  readonly hasGap: boolean;
  readonly truncations?: readonly Source[];
  readonly caveats?: SavedCaveats;
}

export interface FilesPart {
  readonly revision: number;
  readonly parts: number;
  readonly json: Buffer;
}

export const savedRowOf = ({ group, entry, source }: DemandRow): SavedRow => ({
  group,
  json: JSON.stringify(entry),
  source,
});

/** Throws a FormatError. */
export const rowOf = ({ group, json, source }: SavedRow): DemandRow => ({
  group,
  entry: parseJson(json, 'its entry') as DemandEntry,
  source,
});
