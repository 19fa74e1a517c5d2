import { nameOf } from '../../core/element.js';
import { fromScaled } from './decimals.js';

const BOOLEAN = /^(true|false)$/i;
/** As pandas writes a whole number in a column that has gaps. Other digits may be a code, as in 007 or 1.10. */
const WHOLE_WITH_ZEROS = /^(-?(?:0|[1-9]\d*))\.0+$/;
const DAY_AT_MIDNIGHT = /^(\d{4}-\d\d-\d\d)[T ]00:00:00(?:\.0+)?Z?$/;

/**
 * One text for a field's value, whichever format it came in: `true`, "True" and " TRUE" are all "true", and 1 and "1.0"
 * are "1". It is empty for a value that is missing, and undefined for a list or an object.
 */
export function valueName(given: unknown): string | undefined {
  const value = fromScaled(given);
  if (value === undefined || value === null || Number.isNaN(value)) return '';
  if (typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') return nameOf(value);
  const text = value.trim().normalize();
  if (BOOLEAN.test(text)) return text.toLowerCase();
  return (WHOLE_WITH_ZEROS.exec(text) ?? DAY_AT_MIDNIGHT.exec(text))?.[1] ?? text;
}

/** The form in which "New York" and "new  york" are alike. */
export const foldValue = (name: string): string => name.toLowerCase().replace(/\s+/g, ' ');
