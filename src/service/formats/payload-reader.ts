import type { ItemBytes } from '../../core/objective.js';
import { NameIndex } from '../../objectives/coverage/name-index.js';
import { ASCII } from '../../records/messages/json/ascii.js';
import { skipPlainText } from '../../records/messages/json/skip.js';
import { parseJson } from './avro.js';

const { CLOSE_BRACKET, COMMA, OPEN_BRACKET, QUOTE } = ASCII;
/** Past either, the known names are forgotten. */
const MOST_KNOWN = { names: 100_000, bytes: 4_000_000 };
const MAX_LIST_LENGTH = 1024;

/**
 * JSON.parse for payloads in the service's own records, most of which are lists of names. Most names have been seen
 * before, and taking those from a table is several times faster than parsing them, and leaves one string for each name.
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
    // A list that has grown keeps spare room, and this one may be stored for long.
    if (this.findNames(bytes, start, end)) return this.namesIn(bytes).slice();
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

  private namesIn(bytes: Buffer): string[] {
    if (this.names.length > MOST_KNOWN.names || this.nameBytes > MOST_KNOWN.bytes) {
      [this.index, this.names, this.nameBytes] = [new NameIndex(), [''], 0];
    }
    const { list, numbers } = this;
    this.index.findAll(list, numbers);
    // Not made to size, since V8 would mark it as having holes, and compile its users for both kinds of list.
    const names: string[] = [];
    for (let at = 0; at < list.count; at++) {
      names.push(this.names[numbers[at]! || this.learn(bytes, list.spans[2 * at]!, list.spans[2 * at + 1]!)]!);
    }
    return names;
  }

  private learn(bytes: Buffer, start: number, end: number): number {
    const name = bytes.toString('utf8', start, end);
    const number = this.names.push(name) - 1;
    this.index.add(name, number);
    this.nameBytes += end - start;
    return number;
  }
}
