import { describeValue, type RecordError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import type { FieldWatch } from '../fields/field-watch.js';
import type { ScreenOf } from '../messages/json/fast-path.js';
import type { FieldPath, Fields } from '../fields/field-path.js';
import type { RecordLimits } from '../fields/limits.js';
import { FieldMapping, type GroupedElement } from '../fields/mapping.js';
import type { FileFields, FileOptions } from './options.js';
import type { IdLog } from './repeats/id-log.js';
import { askedFields, type SieveOptions } from './sieve.js';
import type { Text } from './text.js';

/** Weights by id, from outside the records. */
export interface Weights {
  /** Where they are from, for messages. */
  readonly origin: string;
  of(id: string): number | undefined;
}

export interface ReadOptions extends FileOptions, SieveOptions {
  objective: Objective;
  fields?: FileFields;
  limits?: RecordLimits;
  weights?: Weights;
  /** A cell of a matrix covers its column if it is at most this. */
  within?: number;
  /** In place of `within`: a cell of a matrix covers its column if it is at least this. */
  minSimilarity?: number;
  /** With either: is shown the cells of each record that cover their columns, before the record is handed on. */
  onCells?: (cells: [name: string, measure: number][]) => void;
  /** The file holds payloads alone, so any column of numbers is part of one. */
  isBarePayload?: boolean;
  /** Fields or columns that the caller reads for itself. */
  otherFields?: readonly string[];
  /** Columns that a later reader needs, so that no guess may take one for a part of the payload. */
  sparedFields?: readonly string[];
  /** The records cost nothing, so whatever stands in a weight's place is not read. */
  isWeightless?: boolean;
  /** Ids are known to repeat, so a table is likely to have a row for each pair of an id and an item. */
  idsRepeat?: boolean;
}

/** What a reader has made of a file. */
export interface Layout {
  /** Where each part of an element came from, in words. */
  parts: FileFields;
  /** What the numbers in messages count. */
  unit: 'line' | 'row';
  /** A record may be one pair of an id and an item, so that those of one id add up. */
  holdsPairs?: boolean;
  /** Items that the file names, which perhaps no element covers. */
  items?: Iterable<string>;
  /** The weights of a matrix's columns, for when they become the elements. */
  columnWeights?: Weights;
  /** The text of the record at hand is JSON that the service would read alike. */
  isPlainJson?: boolean;
  /** The fields or columns of the record at hand, where a format has them. Those of a long payload are left out. */
  fields?: () => Fields | undefined;
}

/** What a format's reader works with, for one pass over a file. */
export interface Reading {
  readonly name: string;
  readonly options: ReadOptions;
  readonly layout: Layout;
  /** Lets a reader turn records down without building them. It counts those in `records`, and logs them in `ids`. */
  readonly screenOf?: ScreenOf;
  readonly ids?: IdLog;
  records: number;
  /** Present if `where` or a rule reads the records' fields. A reader then asks `admits` before it reads a record. */
  readonly sieve?: FieldWatch;
  admits(record: Fields, idOf: () => unknown): boolean;
  /**
   * Hands on a record, or refuses it if `read` throws a RecordError. One that is not admitted is undefined.
   * `original` is called at once or never, and
   * without one the text is for `renderElements`. Where ids may repeat, `content` is a hash of the record.
   */
  take(line: number, read: () => GroupedElement | undefined, original?: () => string, content?: number): void;
  /** Stops the run, unless bad records are being skipped. */
  readonly refuse: (line: number, error: RecordError) => void;
  /** Tells the user of something that was assumed. */
  readonly note: (text: string) => void;
}

export interface TextReading extends Reading {
  readonly text: Text;
}

/** Makes a file from some records' texts, in their own format if it can. `path` is where the file will go. */
export type Render = (texts: readonly string[], path?: string) => string | Promise<string | Uint8Array>;

export const renderLines = (texts: readonly string[]): string => texts.map((line) => `${line}\n`).join('');

export function faultAt({ name }: { name: string }, line: number, message: string, unit = 'line'): UsageError {
  return new UsageError(`${name}, ${unit} ${line}: ${message}`);
}

export function mappingOf(objective: Objective, { id, weight, payload, group }: FileFields = {}): FieldMapping {
  return new FieldMapping(objective, { fields: { id, weight, [objective.field]: payload }, groupBy: group });
}

/** The fields that are read, now or later, for something other than an element's parts. */
export const namedFields = (options: ReadOptions): string[] => [
  ...askedFields(options),
  ...(options.sparedFields ?? []),
];

/** Where a mapping finds an element's parts, in words. */
export function partsOf({ id, weight, payload, group }: FieldMapping): FileFields {
  const named = (path: FieldPath | undefined): string | undefined => path && `field ${describeValue(path.text)}`;
  return { id: named(id), weight: named(weight), payload: named(payload), group: named(group) };
}

/** The names of things that go by their position. */
export const positions = (count: number): string[] => Array.from({ length: count }, (_, index) => String(index + 1));

/** The limit that a matrix's cells are held to, if they are measurements, with the words for it. */
export function cellLimit({
  within,
  minSimilarity,
}: Partial<ReadOptions>): Record<'flag' | 'cells' | 'range', string> | undefined {
  if (within !== undefined && minSimilarity !== undefined) throw new UsageError('give either within or minSimilarity');
  if (within !== undefined) return { flag: '--within', cells: 'distances', range: `up to ${within}` };
  if (minSimilarity === undefined) return undefined;
  return { flag: '--min-similarity', cells: 'similarities', range: `of at least ${minSimilarity}` };
}

/** True if it matters how much of an item an element gives, and not only that it gives some. */
export function takesAmounts(objective: Objective): boolean {
  const kind = payloadKindOf(objective);
  const mayGetNeeds = kind === 'items' && objective.demand?.table?.isChanging === true;
  return kind === 'features' || kind === 'edges' || objective.demands !== undefined || mayGetNeeds;
}
