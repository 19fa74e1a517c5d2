import { ASCII } from '../../messages/json/ascii.js';
import { faultAt } from '../reading.js';

const { LINE_FEED, SPACE, QUOTE, COMMA, COLON, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE } =
  ASCII;

/** Finds where an object or a list ends, a piece at a time, without checking what is in it. */
export class Nesting {
  private depth = 0;
  private inString = false;
  private isEscaped = false;

  /** The position after the last bracket, or −1 if that is not in these bytes. */
  findEnd(bytes: Buffer, start: number): number {
    let { depth, inString } = this;
    let at = this.isEscaped ? start + 1 : start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at]!;
      if (inString) {
        if (byte === BACKSLASH) at++;
        else if (byte === QUOTE || byte === LINE_FEED) inString = false;
        if (!inString && depth === 0) return at + 1;
      } else if (byte === QUOTE) inString = true;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
      else if ((byte === CLOSE_BRACE || byte === CLOSE_BRACKET) && --depth === 0) return at + 1;
    }
    [this.depth, this.inString, this.isEscaped] = [depth, inString, at > bytes.length];
    return -1;
  }
}

/** A value in a JSON file that is not parsed yet. Unlike JSON.parse, this keeps repeated keys, their order and lines. */
export class Member {
  constructor(
    private readonly file: { readonly name: string; readonly bytes: Buffer },
    readonly start: number,
    readonly end: number,
    readonly line: number,
    /** Empty in a list. */
    readonly key = '',
  ) {}

  /** For a value that is not in the file as it stands. */
  static of(text: string, line: number): Member {
    const bytes = Buffer.from(text);
    return new Member({ name: '', bytes }, 0, bytes.length, line);
  }

  get bytes(): Buffer {
    return this.file.bytes;
  }

  get isObject(): boolean {
    return this.bytes[this.start] === OPEN_BRACE;
  }

  get isList(): boolean {
    return this.bytes[this.start] === OPEN_BRACKET;
  }

  get text(): string {
    return this.bytes.toString('utf8', this.start, this.end);
  }

  get first(): Member | undefined {
    for (const member of this.members()) return member;
    return undefined;
  }

  /** An object's values or a list's entries. Anything else has none. */
  *members(): Generator<Member, void> {
    const { bytes, isObject } = this;
    if (!isObject && !this.isList) return;
    let [at, line] = [this.start + 1, this.line];
    const moveTo = (end: number): void => {
      for (; at < end || bytes[at]! <= SPACE; at++) if (bytes[at] === LINE_FEED) line++;
    };
    const expect = (byte: number, what: string): void => {
      if (bytes[at] !== byte) throw faultAt(this.file, line, `not valid JSON: expected ${what}`);
    };
    for (moveTo(at); at < this.end - 1;) {
      let key = '';
      if (isObject) {
        expect(QUOTE, 'a name in double quotes');
        key = this.keyAt(at, this.endOf(at), line);
        moveTo(this.endOf(at));
        expect(COLON, '":"');
        moveTo(at + 1);
      }
      const end = this.endOf(at);
      yield new Member(this.file, at, end, line, key);
      moveTo(end);
      if (at >= this.end - 1) return;
      expect(COMMA, '","');
      moveTo(at + 1);
    }
  }

  private endOf(start: number): number {
    const { bytes } = this;
    const first = bytes[start];
    if (first === QUOTE || first === OPEN_BRACE || first === OPEN_BRACKET) {
      const end = new Nesting().findEnd(bytes, start);
      return end < 0 ? this.end - 1 : end;
    }
    let end = start;
    while (end < this.end - 1 && bytes[end]! > SPACE && bytes[end] !== COMMA) end++;
    return end;
  }

  private keyAt(start: number, end: number, line: number): string {
    try {
      return JSON.parse(this.bytes.toString('utf8', start, end)) as string;
    } catch {
      throw faultAt(this.file, line, 'not valid JSON: a name is not a valid string');
    }
  }
}
