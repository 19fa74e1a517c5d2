import { RecordError, StreamcoverError } from '../../../core/errors.js';
import type { SchemaKey } from './framing.js';

/** Remedy: wait and try again. No record is at fault. */
export class RegistryUnavailableError extends StreamcoverError {
  override readonly name: string = 'RegistryUnavailableError';
}

/** The registry is up, but will not give this schema. Waiting loses nothing, and the message has the way past. */
export class SchemaWithheldError extends RegistryUnavailableError {
  constructor(key: SchemaKey, cause: string) {
    super(`${cause}. To make dead letters of the records that name it, add ${key} to schemaRegistry.deadLetterIds`);
  }
}

/** For a key whose subject is either hidden or not there. Only its bytes can say whether it should wait. */
export class SchemaUnseenError extends RecordError {
  constructor(
    readonly key: SchemaKey,
    readonly withheld: SchemaWithheldError,
  ) {
    super('unknown-schema', withheld.message);
  }
}

/** For a record whose schema the user has given up on. */
export class SchemaGivenUpError extends RecordError {
  constructor(key: SchemaKey) {
    super('unknown-schema', `schema ${key} is in schemaRegistry.deadLetterIds`);
  }
}

/** Remedy: stop. The credentials, a permission or a certificate is wrong. */
export class RegistryAccessError extends StreamcoverError {
  override readonly name: string = 'RegistryAccessError';
}
