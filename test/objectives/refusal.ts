import { RecordError } from '../../src/core/errors.js';

/** The code and the message with which an objective refuses a payload. */
export function refusal(objective, raw: unknown): string {
  try {
    objective.parse(raw, 'x');
  } catch (error) {
    if (error instanceof RecordError) return `${error.code}: ${error.message}`;
    throw error;
  }
  return 'accepted';
}
