/** Why one record cannot be used. These are the dead-letter reasons, and the values of the `reason` label. */
export const RECORD_ERROR_CODES = [
  'invalid-json',
  'invalid-avro',
  'invalid-protobuf',
  'invalid-row',
  'invalid-encoding',
  'unsupported-format',
  'unknown-schema',
  'null-value',
  'missing-field',
  'invalid-id',
  'invalid-weight',
  'invalid-payload',
  'invalid-group',
  'limit-exceeded',
  'too-many-groups',
] as const;

export type RecordErrorCode = (typeof RECORD_ERROR_CODES)[number];

/** An error whose message is written for the user, so it is shown without a stack trace. */
export class StreamcoverError extends Error {
  override readonly name: string = 'StreamcoverError';
}

/** One record is at fault. The stream can go on without it. */
export class RecordError extends StreamcoverError {
  override readonly name: string = 'RecordError';

  constructor(
    readonly code: RecordErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Undefined if `read` throws a RecordError, which is left for the record's proper reading to report. */
export function tryOut<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RecordError) return undefined;
    throw error;
  }
}

/** A flag, a setting or an input file is wrong. */
export class UsageError extends StreamcoverError {
  override readonly name: string = 'UsageError';
}

/** A short, single-line rendering of a user's value, for a message. */
export function describeValue(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}
