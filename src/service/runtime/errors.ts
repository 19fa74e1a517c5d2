import { StreamcoverError } from '../../core/errors.js';

/** The way out when the saved state cannot be used. */
export const START_OVER =
  'To start over from the input topic, stop every member and run "streamcover reset", or choose a new applicationId';

/** Remedy: stop, since going on could give a wrong answer. The message names the way out. */
export class StateLostError extends StreamcoverError {
  override readonly name: string = 'StateLostError';
}

export function deletedTopicError(role: string, name: string): StateLostError {
  return new StateLostError(
    `the ${role} topic ${name} was deleted and the saved state is of no use without it. ${START_OVER}`,
  );
}

/** Bytes on one of the service's own topics are not what it writes there. */
export class FormatError extends StreamcoverError {
  override readonly name: string = 'FormatError';
}

/** A record is in a format that only a later release can read. */
export class NewerFormatError extends FormatError {
  override readonly name: string = 'NewerFormatError';

  constructor(version: number) {
    super(`it has format version ${version}, which needs a later release of streamcover`);
  }
}
