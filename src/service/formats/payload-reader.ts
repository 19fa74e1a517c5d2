import type { ItemBytes } from '../../core/objective.js';
import { ASCII } from '../../records/messages/json/ascii.js';
import { skipPlainText } from '../../records/messages/json/skip.js';
import { knownNames, MAX_LIST_LENGTH } from '../../records/messages/known-names.js';
import { parseJson } from './avro.js';

const { CLOSE_BRACKET, COMMA, OPEN_BRACKET, QUOTE } = ASCII;

/** JSON.parse for payloads in the service's own records, most of which are lists of names. */
export class PayloadReader {
  private readonly list: ItemBytes = { bytes: Buffer.alloc(0), spans: new Int32Array(2 * MAX_LIST_LENGTH), count: 0 };

  /** Throws a FormatError. */
  read(bytes: Buffer, start: number, end: number): unknown {
    // A list that has grown keeps spare room, and this one may be stored for long.
    if (this.findNames(bytes, start, end)) return knownNames.namesIn(this.list, bytes).slice();
    return parseJson(bytes.toString('utf8', start, end), 'its payload');
  }

  /** True for a list of strings with no escape and no white space between them, as JSON.stringify writes most. */
  private findNames(bytes: Buffer, start: number, end: number): boolean {
    const { list } = this;
    if (bytes[start] !== OPEN_BRACKET) return false;
    for (let at = start + 1, count = 0; count < MAX_LIST_LENGTH && at < end && bytes[at] === QUOTE;) {
      const close = skipPlainText(bytes, at + 1, end);
      if (close < 0 || bytes[close] !== QUOTE) return false;
      list.spans[2 * count] = at + 1;
      list.spans[2 * count++ + 1] = close;
      at = close + 2;
      if (bytes[close + 1] === COMMA) continue;
      list.bytes = bytes;
      list.count = count;
      return bytes[close + 1] === CLOSE_BRACKET && at === end;
    }
    return false;
  }
}
