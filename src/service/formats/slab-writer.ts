import { ASCII } from '../../records/messages/json/ascii.js';

const { BACKSLASH, CLOSE_BRACKET, COMMA, OPEN_BRACKET, QUOTE, SPACE } = ASCII;
/** As in Node's own pool of small buffers. */
const SLAB_BYTES = 8192;
/** Up to this many characters, a loop beats a call into Node. */
const SHORT_TEXT = 40;
const LONGEST_NUMBER = 10;

/** The length of a list of names as JSON, if each is short and turns out to need no escape. Otherwise −1. */
function plainLengthOf(value: unknown): number {
  if (!Array.isArray(value) || value.length === 0) return -1;
  let length = 1;
  for (let at = 0; at < value.length; at++) {
    const name: unknown = value[at];
    if (typeof name !== 'string' || name.length > SHORT_TEXT) return -1;
    length += name.length + 3;
  }
  return length;
}

/**
 * Writes records of Avro and JSON one after another into a shared buffer, since a buffer of its own costs more than a
 * record's encoding.
 */
class SlabWriter {
  private slab = Buffer.alloc(0);
  private view = new DataView(new ArrayBuffer(0));
  private start = 0;
  private at = 0;

  /** Begins a record, and forgets any that an error left unfinished. */
  begin(): this {
    this.at = this.start;
    return this;
  }

  end(): Buffer {
    return this.slab.subarray(this.start, (this.start = this.at));
  }

  /** `encode` returns where it ended, or the negative of how many bytes it lacked, as avsc does. */
  encoded(encode: (slab: Buffer, at: number) => number): void {
    let end = encode(this.slab, this.at);
    if (end < 0) {
      this.reserve(this.slab.length - this.at - end);
      end = encode(this.slab, this.at);
    }
    this.at = end;
  }

  /** An Avro int or long, whose size is below 2⁵². */
  number(value: number): void {
    this.reserve(LONGEST_NUMBER);
    const { slab } = this;
    let rest = value < 0 ? -2 * value - 1 : 2 * value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) slab[this.at++] = (rest & 0x7f) | 0x80;
    slab[this.at++] = rest;
  }

  boolean(value: boolean): void {
    this.reserve(1);
    this.slab[this.at++] = Number(value);
  }

  double(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  string(text: string): void {
    const before = this.at - this.start;
    if (text.length <= SHORT_TEXT) {
      this.number(text.length);
      this.reserve(text.length);
      if (this.plain(text)) return;
      this.at = this.start + before;
    }
    const length = Buffer.byteLength(text);
    this.number(length);
    this.utf8(text, length);
  }

  /** An Avro string that holds the value as JSON. */
  jsonString(value: unknown): void {
    const before = this.at - this.start;
    const length = plainLengthOf(value);
    if (length >= 0) {
      this.number(length);
      if (this.plainList(value as string[], length)) return;
      this.at = this.start + before;
    }
    this.string(JSON.stringify(value));
  }

  json(value: unknown): void {
    const before = this.at - this.start;
    const length = plainLengthOf(value);
    if (length >= 0 && this.plainList(value as string[], length)) return;
    this.at = this.start + before;
    this.utf8(JSON.stringify(value));
  }

  private plainList(names: readonly string[], length: number): boolean {
    this.reserve(length);
    const { slab } = this;
    for (let index = 0; index < names.length; index++) {
      slab[this.at++] = index === 0 ? OPEN_BRACKET : COMMA;
      slab[this.at++] = QUOTE;
      if (!this.plain(names[index]!)) return false;
      slab[this.at++] = QUOTE;
    }
    slab[this.at++] = CLOSE_BRACKET;
    return true;
  }

  /** False unless the text is ASCII that JSON does not escape. Room must have been made. */
  private plain(text: string): boolean {
    const { slab, at } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < SPACE || code > 0x7f || code === QUOTE || code === BACKSLASH) return false;
      slab[at + index] = code;
    }
    this.at = at + text.length;
    return true;
  }

  private utf8(text: string, length = Buffer.byteLength(text)): void {
    this.reserve(length);
    this.at += this.slab.write(text, this.at);
  }

  private reserve(bytes: number): void {
    if (this.at + bytes > this.slab.length) this.moveOn(bytes);
  }

  /** Takes what there is of the record to a new slab. A large one gets room for its last fields too. */
  private moveOn(bytes: number): void {
    const slab = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, this.at - this.start + bytes + SLAB_BYTES / 8));
    this.at = this.slab.copy(slab, 0, this.start, this.at);
    this.start = 0;
    this.slab = slab;
    this.view = new DataView(slab.buffer, slab.byteOffset, slab.length);
  }
}

/** A write never yields, so all can share it. */
export const slabWriter = new SlabWriter();
