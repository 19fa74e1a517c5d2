export interface RecordLimits {
  /** Bytes in one message's value, or in one line of a file. */
  readonly maxRecordBytes: number;
  /** Levels of objects and lists, the record itself included. */
  readonly maxDepth: number;
}

export const RECORD_LIMITS = { maxRecordBytes: 16 * 1024 * 1024, maxDepth: 64 } as const satisfies RecordLimits;

/** Characters in a group's name, which becomes a message key and a metric label. */
export const MAX_GROUP_LENGTH = 256;
