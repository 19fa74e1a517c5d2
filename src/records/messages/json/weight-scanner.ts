import { isBase64 } from '../../fields/decimals.js';
import { startsWithBytes } from '../text-cache.js';
import { ASCII } from './ascii.js';
import { skipIntegerName, skipNumber, skipPlainText } from './skip.js';
import { base64Weight, weightAtLeast } from './weights.js';

const { CLOSE_BRACE, OPEN_BRACE, QUOTE } = ASCII;
const [BEFORE_SCALE, BEFORE_SCALED_VALUE] = [Buffer.from('{"scale":'), Buffer.from(',"value":"')];

/** Reads one record's weight into `element`, never too high. Its scans return the next position, or −1 to give up. */
export class WeightScanner {
  /** True if the weight was in quotes, and could be base64 as well as digits. */
  isBase64Too = false;

  constructor(private readonly element: { weight: number }) {}

  scan(bytes: Buffer, at: number, end: number, scale: number | undefined, levels: number): number {
    if (bytes[at] === OPEN_BRACE && levels > 1) return this.scanScaled(bytes, at, end);
    const isQuoted = bytes[at] === QUOTE;
    if (isQuoted && scale !== undefined) return this.scanBase64(bytes, at + 1, end, scale);
    const start = isQuoted ? at + 1 : at;
    const after = skipNumber(bytes, start, end);
    if (after < 0 || after >= end) return -1;
    this.element.weight = weightAtLeast(bytes, start, after);
    if (!isQuoted) return after;
    this.isBase64Too = isBase64(bytes.toString('latin1', start, after));
    return bytes[after] === QUOTE ? after + 1 : -1;
  }

  private scanBase64(bytes: Buffer, start: number, end: number, scale: number): number {
    const close = skipPlainText(bytes, start, end);
    if (close < 0 || bytes[close] !== QUOTE) return -1;
    this.element.weight = base64Weight(bytes, start, close, scale);
    return close + 1;
  }

  /** Debezium's `{scale, value}`, as Connect lays it out. */
  private scanScaled(bytes: Buffer, at: number, end: number): number {
    if (!startsWithBytes(bytes, at, end, BEFORE_SCALE)) return -1;
    const digits = at + BEFORE_SCALE.length;
    at = skipIntegerName(bytes, digits, end);
    if (at < 0 || !startsWithBytes(bytes, at, end, BEFORE_SCALED_VALUE)) return -1;
    at = this.scanBase64(bytes, at + BEFORE_SCALED_VALUE.length, end, weightAtLeast(bytes, digits, at));
    return at >= 0 && at < end && bytes[at] === CLOSE_BRACE ? at + 1 : -1;
  }
}
