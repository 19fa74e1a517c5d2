import type { RecordLimits } from '../fields/limits.js';
import type { FieldMapping } from '../fields/mapping.js';
import type { Change } from './connect/change.js';
import type { DecimalRules } from './connect/decimal-rules.js';
import type { Position } from './connect/position.js';
import type { ElementOptions, ScreenOf } from './element-bytes.js';
import type { IdField } from './keys/key-id.js';

/** A valid record's parts. The id is undefined if it comes from the key. */
export interface ScannedRecord {
  readonly group: string;
  readonly id: string | undefined;
  readonly weight: number;
  readonly items: string[];
}

/** The fast and the ordinary way to read the value that lies in `bytes` from `start` up to `end`. */
export interface ValuePaths {
  /** False means "take the ordinary path". */
  turnsDown(bytes: Buffer, start: number, end: number): boolean;
  /** Right after `turnsDown` has said false: the record, if it has seen enough to spare the ordinary path. */
  scanned?(bytes: Buffer): ScannedRecord | undefined;
  /** Throws a RecordError. A row may lack the fields that are not mapped. */
  read(bytes: Buffer, start: number, end: number): Change;
  /** The value with every field, where `read` leaves some out. May throw a RecordError. */
  whole?(bytes: Buffer, start: number, end: number): unknown;
  /** Absent if the schema has no place for one. May throw a RecordError. */
  position?(bytes: Buffer, start: number, end: number): Position | undefined;
}

/** The same for a key. Both may throw a RecordError. */
export interface KeyPaths {
  /** True only if its id is valid and not watched. */
  passes(bytes: Buffer, start: number, end: number): boolean;
  read(bytes: Buffer, start: number, end: number): unknown;
}

export interface Format {
  readonly values: ValuePaths;
  readonly keys: KeyPaths;
}

/** For a schema of several types. It reads which one from the bytes at `start`, and says where those end. */
export type FormatChoice = (bytes: Buffer, start: number, end: number) => { format: Format; next: number };

export type SchemaFormat = Format | FormatChoice;

export interface FormatSettings extends ElementOptions {
  readonly mapping: FieldMapping;
  readonly screenOf: ScreenOf;
  readonly idIsGiven: boolean;
  readonly idField: IdField;
  readonly limits: RecordLimits;
  readonly decimals: DecimalRules;
}
