// An id or a group that is a decimal in base64 would be published as "AQ==" in place of 1.
import { describeValue, RecordError } from '../../../core/errors.js';
import { isBase64 } from '../../fields/decimals.js';
import { CONNECTOR_SETTINGS, type DecimalRules } from './decimal-rules.js';

const [PADDING, PLUS, SLASH] = Buffer.from('=+/');
/** Longer base64 is more likely a UUID or a hash. Where nothing points to Connect, so is a random id of 8 bytes. */
const LONGEST = { fromConnect: 16, fromAnywhere: 8 };
const MOST_SUSPECTS = 64;

/** False only if the text is not evidently a decimal. */
export function mayShowDecimal(bytes: Buffer, start: number, end: number): boolean {
  if (end - start !== 4) return bytes[end - 1] === PADDING && end - start <= LONGEST.fromConnect;
  for (let at = start; at < end; at++)
    if (bytes[at] === PADDING || bytes[at] === PLUS || bytes[at] === SLASH) return true;
  return false;
}

/** Java writes a decimal in the fewest bytes. */
function canBeDecimal(text: string): boolean {
  if (!isBase64(text)) return false;
  const bytes = Buffer.from(text, 'base64');
  const isShortest = bytes.length === 1 || bytes.readInt8(0) !== bytes.readInt8(1) >> 7;
  return isShortest && bytes.toString('base64') === text;
}

/** Three bytes need no padding, and may spell "Oslo". But "AYb/" is no word or code. */
function isEvident(text: string, isFromConnect: boolean): boolean {
  if (text.endsWith('=')) return text.length <= (isFromConnect ? LONGEST.fromConnect : LONGEST.fromAnywhere);
  return isFromConnect && text.length === 4 && /[+/]/.test(text) && /.[A-Z]/.test(text) && /[a-z]/.test(text);
}

/** Once a column has held an evident decimal, all its values that can be one are refused, until one cannot be. */
export class Base64Names {
  private readonly suspects = new Set<string>();

  constructor(private readonly rules: DecimalRules) {}

  /** While this holds, `mayShowDecimal` does not find all that is refused. */
  get hasSuspects(): boolean {
    return this.suspects.size > 0;
  }

  /** For a value that came with no schema. */
  doubt(part: 'key' | 'id' | 'group', column: string, text: string, isFromConnect: boolean): RecordError | undefined {
    const { rules, suspects } = this;
    const isSuspect = suspects.has(column) || isEvident(text, isFromConnect || rules.option !== undefined);
    if (!isSuspect || rules.formOf(column) !== undefined) return undefined;
    if (!canBeDecimal(text)) return void suspects.delete(column);
    if (suspects.size < MOST_SUSPECTS) suspects.add(column);
    return new RecordError(
      part === 'group' ? 'invalid-group' : 'invalid-id',
      `the ${part} ${describeValue(text)} looks like a decimal in base64, and there is no schema to give its scale; ` +
        `name each such column in input.decimals, as {${column}: 0} for whole numbers or {${column}: text} if it is ` +
        `no decimal, or ${CONNECTOR_SETTINGS}`,
    );
  }
}
