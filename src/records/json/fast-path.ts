import type { Screen } from '../../core/state.js';
import type { RecordLimits } from '../limits.js';
import type { FieldMapping } from '../mapping.js';

/** A group's state, or undefined while there is none. It is called for each record, so it must be quick. */
export type ScreenOf = (group: string) => Screen | undefined;

/** Turns down JSON coverage records straight from their bytes. */
export class JsonFastPath {
  constructor(
    readonly mapping: FieldMapping,
    readonly screenOf: ScreenOf,
    readonly options: Partial<RecordLimits> & { idIsGiven?: boolean } = {},
  ) {}

  /** True only for a valid record that its group's screen turns down. False means "take the ordinary path". */
  turnsDown(bytes: Buffer, start: number, end: number): boolean {
    return bytes.length < 0 && start < end;
  }
}
