import type { ItemBytes } from '../../core/objective.js';
import { NameIndex } from '../../objectives/coverage/name-index.js';
import { ASCII } from '../../records/messages/json/ascii.js';
import { skipPlainText } from '../../records/messages/json/skip.js';
import { parseJson } from './avro.js';

const { CLOSE_BRACKET, COMMA, OPEN_BRACKET, QUOTE } = ASCII;
const MAX_LIST_LENGTH = 1024;
/** Past either, the known names are forgotten. */
const MAX_NAMES = 100_000;
const MAX_NAME_BYTES = 4_000_000;

/**
 * JSON.parse for payloads in the service's own records. Most are lists of names that have been seen before, and taking
 * those from a table is several times faster, and leaves one string for each name.
 */
export class PayloadReader {
  private index = new NameIndex();
  /** By their numbers in the index, which count from 1. */
  private names = [''];
  private nameBytes = 0;
  private readonly list: ItemBytes = { bytes: Buffer.alloc(0), spans: new Int32Array(2 * MAX_LIST_LENGTH), count: 0 };
  private readonly numbers = new Int32Array(MAX_LIST_LENGTH);

  /** Throws a FormatError. */
  read(bytes: Buffer, start: number, end: number): unknown {
    if (!this.findNames(bytes, start, end)) return parseJson(bytes.toString('utf8', start, end), 'its payload');
    if (this.names.length > MAX_NAMES || this.nameBytes > MAX_NAME_BYTES) {
      [this.index, this.names, this.nameBytes] = [new NameIndex(), [''], 0];
    }
    const { list, numbers } = this;
    this.index.findAll(list, numbers);
    const payload = new Array<string>(list.count);
    for (let at = 0; at < list.count; at++) {
      const number = numbers[at]! || this.learn(bytes, list.spans[2 * at]!, list.spans[2 * at + 1]!);
      payload[at] = this.names[number]!;
    }
    return payload;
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

  private learn(bytes: Buffer, start: number, end: number): number {
    const name = bytes.toString('utf8', start, end);
    const number = this.names.push(name) - 1;
    this.index.add(name, number);
    this.nameBytes += end - start;
    return number;
  }
}
