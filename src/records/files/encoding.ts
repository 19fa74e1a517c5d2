// jschardet finds UTF-16 and UTF-32, and iconv-lite decodes. The choice between UTF-8 and Windows-1252 is not left to a
// library, since each takes all of a UTF-8 file for a code page at one stray byte, and so misreads it in silence.
import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import type * as Detector from 'jschardet';
import { UsageError } from '../../core/errors.js';

/** How much of a file's start shows whether it is UTF-16 or UTF-32. */
export const HEAD_BYTES = 1024;
const UTF8_MARK = Buffer.from('\ufeff');
/** In Latin-1: the start of a UTF-8 character that may go on in the next chunk. */
const OPEN_CHARACTER = /[\xc0-\xff][\x80-\xbf]{0,2}$/;

// Most files are UTF-8, and need neither.
const require = createRequire(import.meta.url);
const iconv = (): typeof Iconv => require('iconv-lite') as typeof Iconv;
const detector = (): typeof Detector => require('jschardet') as typeof Detector;

/** The byte order is left to the decoder, since jschardet gets that of short JSON wrong. */
function detectWide(head: Buffer): { marked?: string; unmarked?: string } {
  // Text with neither byte is not worth a tenth of a second to load the library.
  if (!head.includes(0) && !head.includes(0xff)) return {};
  // A very short file is repeated, since the library wants ten bytes.
  const { encoding } = detector().detect(Buffer.alloc(HEAD_BYTES, head));
  const [, name, order] = /^(utf-16|utf-32)(-.e)?$/i.exec(encoding ?? '') ?? [];
  return order ? { unmarked: name } : { marked: name };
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
    const { marked, unmarked } = detectWide(head);
    this.marked = head.subarray(0, UTF8_MARK.length).equals(UTF8_MARK) ? 'utf-8' : marked;
    const encoding = this.marked ?? given ?? unmarked;
    this.isSettled = encoding !== undefined;
    this.bytesToSkip = this.marked === 'utf-8' ? UTF8_MARK.length : 0;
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
