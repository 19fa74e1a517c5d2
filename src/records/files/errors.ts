// Faults of a file that some of its readers can do something about.
import { UsageError } from '../../core/errors.js';

/** The file has no text, or no records. */
export class EmptyFileError extends UsageError {}

/** A table has no column of that name, or the first record has no such field. */
export class MissingFieldError extends UsageError {}
