import { isAscii, isUtf8 } from 'node:buffer';
import { RecordError, UsageError } from '../../core/errors.js';
import { type Bytes, type Chunks, peek } from './bytes.js';
import { Transcoder } from './encoding.js';
import { EmptyFileError } from './errors.js';

/** How much of a file's start decides its format, separators and header. */
const SAMPLE_BYTES = 256 * 1024;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Western words have a few accents. Another script, read as Windows-1252, has nothing else. */
const OTHER_SCRIPT = /([\u00a1-\u00ff])(?!\1)[\u00a1-\u00ff]{4}/;

/** A file as UTF-8, whatever its packing and encoding. It can be read once. */
export interface Text {
  readonly name: string;
  /** The first lines, whole unless the very first is too long for that. */
  readonly sample: string;
  readonly chunks: Chunks;
  /** Throws a RecordError if `part` of the text came from bytes that are not valid in its encoding. */
  checkEncoding(part: string): void;
  /** True if the file was more than plain UTF-8, so that a copy needs a mark for a spreadsheet to read it. */
  needsMark(): boolean;
  /** For a reader that works on what it holds: awaited now and then, as `chunks` does by itself. */
  readonly pace: Bytes['pace'];
}

export interface TextOptions {
  encoding?: string;
  note?: (text: string) => void;
}

async function* withLineFeeds(chunks: Chunks): Chunks {
  for await (const chunk of chunks) {
    yield Buffer.from(chunk.map((byte) => (byte === CARRIAGE_RETURN ? LINE_FEED : byte)));
  }
}

// JSON Lines needs no sample, so a slow pipe of them flows from its first line.
const startsJsonLines = (chunk: Buffer, at: number): boolean =>
  at === 0 && /^\{.*\}\r?\n/.test(chunk.toString('latin1'));

export async function textOf(bytes: Bytes, { encoding, note }: TextOptions): Promise<Text> {
  const { name } = bytes;
  let transcoder: Transcoder;

  function checkGuess(decoded: Buffer): void {
    if (!OTHER_SCRIPT.test(decoded.toString())) {
      return note?.(`${name} is not UTF-8, so it is read as Windows-1252; --encoding names another`);
    }
    const examples = 'windows-1251, gbk, shift_jis or windows-1252';
    throw new UsageError(
      `${name} is not UTF-8, and does not look like Windows-1252; give --encoding, such as ${examples}`,
    );
  }

  function transcode(chunk: Buffer, { isLast = false } = {}): Buffer {
    const wasGuessed = transcoder.guessedLegacy;
    if (wasGuessed && chunk.length > 1024 && !isAscii(chunk) && isUtf8(chunk)) {
      throw new UsageError(`${name} mixes UTF-8 and a code page; choose with --encoding`);
    }
    const decoded = transcoder.write(chunk, { isLast });
    if (transcoder.guessedLegacy && !wasGuessed) checkGuess(decoded);
    return decoded;
  }

  async function* decode(): Chunks {
    transcoder = new Transcoder(bytes.head, encoding);
    for await (const chunk of bytes.chunks) yield transcode(chunk);
    yield transcode(Buffer.alloc(0), { isLast: true });
  }

  async function* paced(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      yield chunk;
      await bytes.pace();
    }
  }

  const [head, chunks, isWhole] = await peek(decode(), SAMPLE_BYTES, startsJsonLines);
  const hasMacLineEnds = !head.includes(LINE_FEED) && head.includes(CARRIAGE_RETURN);
  let sample = head.toString('utf8', 0, SAMPLE_BYTES);
  if (hasMacLineEnds) sample = sample.replaceAll('\r', '\n');
  if (!isWhole && sample.includes('\n')) sample = sample.slice(0, sample.lastIndexOf('\n') + 1);
  if (isWhole && sample.trim() === '') throw new EmptyFileError(`${name} is empty`);

  return {
    name,
    sample,
    chunks: paced(hasMacLineEnds ? withLineFeeds(chunks) : chunks),
    checkEncoding(part) {
      if (!transcoder.damaged || !part.includes('\ufffd')) return;
      throw new RecordError('invalid-encoding', "some bytes do not fit the file's encoding; name it with --encoding");
    },
    needsMark: () => !transcoder.isPlainUtf8,
    pace: bytes.pace,
  };
}
