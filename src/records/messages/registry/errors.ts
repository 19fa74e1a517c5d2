import { StreamcoverError } from '../../../core/errors.js';

/** Remedy: wait and try again. No record is at fault. */
export class RegistryUnavailableError extends StreamcoverError {
  override readonly name: string = 'RegistryUnavailableError';
}

/** Remedy: stop. The credentials, a permission or a certificate is wrong. */
export class RegistryAccessError extends StreamcoverError {
  override readonly name: string = 'RegistryAccessError';
}
