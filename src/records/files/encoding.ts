import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { UsageError } from '../../core/errors.js';

const LEGACY_ENCODING = 'windows-1252';
const EMPTY: Buffer = Buffer.alloc(0);

// The longer marks come first, since UTF-32LE's starts with UTF-16LE's.
const BYTE_ORDER_MARKS = Object.entries({
  'utf-32le': 'fffe0000',
  'utf-32be': '0000feff',
  'utf-8': 'efbbbf',
  'utf-16le': 'fffe',
  'utf-16be': 'feff',
});

// Most files are UTF-8 and never need it.
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  return BYTE_ORDER_MARKS.find(([, mark]) => start.startsWith(mark))?.[0];
}

/** With no mark, UTF-16 shows in the zero half of each ASCII character. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const pairs = Math.min(head.length, 1024) >> 1;
  let [even, odd] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    if (head[2 * pair] === 0) even++;
    if (head[2 * pair + 1] === 0) odd++;
  }
  if (odd > pairs / 3 && even < odd / 4) return 'utf-16le';
  return even > pairs / 3 && odd < even / 4 ? 'utf-16be' : undefined;
}

/** The length of `bytes` without a UTF-8 character that its end cuts through. */
function wholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]!;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** A code page's letters hardly ever form UTF-8 sequences, so many whole ones mean UTF-8 with some damage. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const text = bytes.toString();
  return (text.match(/[\u0080-\ufffc]/g)?.length ?? 0) >= (text.match(/\ufffd/g)?.length ?? 0);
}

/** Turns a file's chunks into UTF-8, in pieces that end between characters. */
export class Transcoder {
  /** True once it has taken unmarked text that is not UTF-8 for Windows-1252. */
  guessedLegacy = false;
  /** True once it has passed on bytes that are not valid, which read as U+FFFD. */
  damaged = false;
  private decoder: ReturnType<typeof Iconv.getDecoder> | undefined;
  private isSettled: boolean;
  private rest = EMPTY;
  private markLength = 0;
  private readonly isMarked: boolean;

  constructor(head: Buffer, given?: string) {
    if (given !== undefined && !iconv().encodingExists(given)) {
      throw new UsageError(`--encoding ${String(given)} is not known; try utf-8, utf-16le or windows-1252`);
    }
    const marked = markedEncoding(head);
    const encoding = marked ?? given ?? unmarkedUtf16(head);
    this.isMarked = marked !== undefined;
    this.isSettled = encoding !== undefined;
    if (marked === 'utf-8') this.markLength = 3;
    if (encoding !== undefined && !/^utf-?8$/i.test(encoding)) this.decoder = iconv().getDecoder(encoding);
  }

  get isPlainUtf8(): boolean {
    return !this.isMarked && !this.decoder;
  }

  write(chunk: Buffer): Buffer {
    if (this.decoder) return this.encode(this.decoder.write(chunk));
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk.subarray(this.markLength);
    this.markLength = 0;
    const length = wholeCharacters(bytes);
    this.rest = bytes.subarray(length);
    return this.pass(bytes.subarray(0, length));
  }

  end(): Buffer {
    return this.decoder ? this.encode(this.decoder.end() ?? '') : this.pass(this.takeRest());
  }

  private pass(bytes: Buffer): Buffer {
    if (isAscii(bytes)) return bytes;
    if (!this.isSettled && !isMostlyUtf8(bytes)) {
      this.guessedLegacy = true;
      this.decoder = iconv().getDecoder(LEGACY_ENCODING);
      return this.write(Buffer.concat([bytes, this.takeRest()]));
    }
    this.isSettled = true;
    this.damaged ||= !isUtf8(bytes);
    return bytes;
  }

  private encode(text: string): Buffer {
    this.damaged ||= text.includes('\ufffd');
    return Buffer.from(text);
  }

  private takeRest(): Buffer {
    const { rest } = this;
    this.rest = EMPTY;
    return rest;
  }
}

/** A whole small file as text. */
export function decodeText(bytes: Buffer): string {
  const transcoder = new Transcoder(bytes);
  return Buffer.concat([transcoder.write(bytes), transcoder.end()]).toString();
}
