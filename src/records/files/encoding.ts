// No detecting library is used, since each one misreads short files in silence: "é" as Hebrew or Cyrillic, or all of a
// UTF-8 file as a code page for one stray byte. So text is Unicode if its bytes allow, and Windows-1252 otherwise.
import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { UsageError } from '../../core/errors.js';

// UTF-32 comes first, since one of its marks starts with UTF-16's. The decoders find the byte order themselves.
const MARKS = Object.entries({ 'utf-32': /^(fffe0000|0000feff)/, 'utf-16': /^(fffe|feff)/, 'utf-8': /^efbbbf/ });
const UTF8_MARK_BYTES = 3;
/** In Latin-1: the start of a UTF-8 character that may go on in the next chunk. */
const OPEN_CHARACTER = /[\xc0-\xff][\x80-\xbf]{0,2}$/;

// Most files are UTF-8 and never need it.
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

/** With no mark, UTF-16 shows in the zero half of each ASCII character. A run of zeros is padding or damage. */
function isUtf16(sample: Buffer): boolean {
  const loneZeros = sample.filter((byte, at) => byte === 0 && sample[at - 1] !== 0 && sample[at + 1] !== 0);
  return loneZeros.length > sample.length / 6;
}

/** A code page's letters hardly ever form UTF-8 sequences, so many whole ones mean UTF-8 with some damage. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const text = bytes.toString();
  return (text.match(/[\u0080-\ufffc]/g)?.length ?? 0) >= (text.match(/\ufffd/g)?.length ?? 0);
}

/** Turns a file's chunks into UTF-8, in pieces that end between characters. Valid UTF-8 is passed on as it came. */
export class Transcoder {
  /** True once it has taken unmarked text that is not UTF-8 for Windows-1252. */
  guessedLegacy = false;
  /** True once it has passed on bytes that are not valid, which read as U+FFFD. */
  damaged = false;
  private decoder: ReturnType<typeof Iconv.getDecoder> | undefined;
  private isSettled: boolean;
  private rest: Buffer = Buffer.alloc(0);
  private bytesToSkip: number;
  private readonly marked: string | undefined;

  constructor(head: Buffer, given?: string) {
    if (given !== undefined && !iconv().encodingExists(given)) {
      throw new UsageError(`--encoding ${String(given)} is not known; try utf-8, utf-16le or windows-1252`);
    }
    this.marked = MARKS.find(([, mark]) => mark.test(head.toString('hex', 0, 4)))?.[0];
    const encoding = this.marked ?? given ?? (isUtf16(head.subarray(0, 1024)) ? 'utf-16' : undefined);
    this.isSettled = encoding !== undefined;
    this.bytesToSkip = this.marked === 'utf-8' ? UTF8_MARK_BYTES : 0;
    if (encoding !== undefined && !/^utf-?8$/i.test(encoding)) this.decoder = iconv().getDecoder(encoding);
  }

  get isPlainUtf8(): boolean {
    return !this.marked && !this.decoder;
  }

  write(chunk: Buffer, { isLast = false } = {}): Buffer {
    if (this.decoder) {
      const text = this.decoder.write(chunk) + ((isLast && this.decoder.end()) || '');
      this.damaged ||= text.includes('\ufffd');
      return Buffer.from(text);
    }
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk.subarray(this.bytesToSkip);
    const open = isLast ? 0 : (OPEN_CHARACTER.exec(bytes.subarray(-3).toString('latin1'))?.[0].length ?? 0);
    const whole = bytes.subarray(0, bytes.length - open);
    this.rest = bytes.subarray(whole.length);
    this.bytesToSkip = 0;
    if (isAscii(whole)) return whole;
    if (!this.isSettled && !isMostlyUtf8(whole)) {
      this.guessedLegacy = true;
      this.decoder = iconv().getDecoder('windows-1252');
      return this.write(bytes);
    }
    this.isSettled = true;
    this.damaged ||= !isUtf8(whole);
    return whole;
  }
}

/** A whole small file as text. */
export const decodeText = (bytes: Buffer): string => new Transcoder(bytes).write(bytes, { isLast: true }).toString();
