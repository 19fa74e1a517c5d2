// The id of a record that was refused, where that much of it can be read. It lets `why` find the reason for an id.
import { nameOf } from '../../core/element.js';
import { RecordError, tryOut } from '../../core/errors.js';

const ids = new WeakMap<RecordError, string | undefined>();

/** Returns the error, to be thrown on. */
export function withRefusedId(error: unknown, readId: () => unknown): unknown {
  if (error instanceof RecordError) ids.set(error, nameOf(tryOut(readId)));
  return error;
}

export function refusedIdOf(error: unknown): string | undefined {
  return error instanceof RecordError ? (ids.get(error) ?? refusedIdOf(error.cause)) : undefined;
}
