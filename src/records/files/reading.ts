import { type RecordError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import type { ScreenOf } from '../messages/json/fast-path.js';
import type { RecordLimits } from '../fields/limits.js';
import { FieldMapping, type GroupedElement } from '../fields/mapping.js';
import type { FileFields, FileOptions } from './options.js';
import type { Text } from './text.js';

export interface ReadOptions extends FileOptions {
  objective: Objective;
  fields?: FileFields;
  limits?: RecordLimits;
  /** The file holds payloads alone, so any column of numbers is part of one. */
  isBarePayload?: boolean;
}

/** What a format's reader works with, for one pass over a file. */
export interface Reading {
  readonly text: Text;
  readonly options: ReadOptions;
  /** Lets a reader turn records down without building them. It counts those in `records`. */
  readonly screenOf?: ScreenOf;
  records: number;
  /** Hands on a record, or refuses it if `read` throws a RecordError. `original` is called at once or never. */
  take(line: number, read: () => GroupedElement, original: () => string): void;
  /** Stops the run, unless bad records are being skipped. */
  refuse(line: number, error: RecordError): void;
  /** Tells the user of something that was assumed. */
  note(text: string): void;
}

/** Makes a file of the same format from some records' texts. */
export type Render = (texts: readonly string[]) => string;

export const renderLines: Render = (texts) => texts.map((line) => `${line}\n`).join('');

export function faultAt(text: Text, line: number, message: string): UsageError {
  return new UsageError(`${text.name}, line ${line}: ${message}`);
}

export function mappingOf(objective: Objective, { id, weight, payload, group }: FileFields = {}): FieldMapping {
  return new FieldMapping(objective, { fields: { id, weight, [objective.field]: payload }, groupBy: group });
}
