import { RecordError } from '../../core/errors.js';

export interface RecordLimits {
  /** Bytes in one message's value, or in one line of a file. */
  readonly maxRecordBytes: number;
  /** Levels of objects and lists, the record itself included. */
  readonly maxDepth: number;
}

export const RECORD_LIMITS = { maxRecordBytes: 16 * 1024 * 1024, maxDepth: 64 } as const satisfies RecordLimits;

/** Characters in a group's name, which becomes a message key and a metric label. */
export const MAX_GROUP_LENGTH = 256;

export function checkRecordSize(length: number, { maxRecordBytes }: RecordLimits): void {
  if (length <= maxRecordBytes) return;
  throw new RecordError('limit-exceeded', `the record has ${length} bytes, above the limit of ${maxRecordBytes}`);
}

export function nestedTooDeep(maxDepth: number): RecordError {
  return new RecordError('limit-exceeded', `the record is nested deeper than the limit of ${maxDepth} levels`);
}
