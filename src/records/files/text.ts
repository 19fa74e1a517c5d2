import { isAscii, isUtf8 } from 'node:buffer';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { RecordError, UsageError } from '../../core/errors.js';
import { Transcoder } from './encoding.js';
import { explainFileError } from './file-errors.js';
import type { Source } from './source.js';

/** How much of a file's start decides its format, separators and header. */
const SAMPLE_BYTES = 256 * 1024;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Western words have a few accents. Another script, read as Windows-1252, has nothing else. */
const OTHER_SCRIPT = /([\u00a1-\u00ff])(?!\1)[\u00a1-\u00ff]{4}/;

const BINARY_FORMATS: [signature: RegExp, advice: string][] = [
  [/^504b0304/, 'a zip archive or a spreadsheet; unpack it, or save it as CSV'],
  [/^d0cf11e0/, 'an Excel workbook; save it as CSV'],
  [/^5041523115/, 'a Parquet file; export it as CSV or JSON Lines'],
  [/^4f626a01/, 'an Avro container file; export it as JSON Lines'],
  [/^934e554d5059/, 'a NumPy array; export it as CSV'],
  [/^28b52ffd/, 'packed with zstd; pipe it in through zstdcat'],
  [/^425a683.3141/, 'packed with bzip2; pipe it in through bzcat'],
  [/^fd377a58/, 'packed with xz; pipe it in through xzcat'],
];

type Chunks = AsyncIterable<Buffer>;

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
  close(): void;
}

export interface TextOptions {
  encoding?: string;
  note?: (text: string) => void;
  /** Awaited after each chunk, with the bytes read from the source so far. */
  pace?: (bytesRead: number) => void | Promise<void>;
}

/** Reads at least `length` bytes ahead, or until `isEnough` says so of a chunk, and gives back all the chunks. */
async function peek(
  chunks: Chunks,
  length: number,
  isEnough?: (chunk: Buffer, at: number) => boolean,
): Promise<[Buffer, Chunks, isWhole: boolean]> {
  const iterator = chunks[Symbol.asyncIterator]();
  const pieces: Buffer[] = [];
  let isWhole = false;
  for (let at = 0; at < length; at += pieces.at(-1)!.length) {
    const next = await iterator.next();
    isWhole = next.done === true;
    if (next.done) break;
    pieces.push(next.value);
    if (isEnough?.(next.value, at)) break;
  }
  const head = Buffer.concat(pieces);
  async function* replay(): Chunks {
    yield head;
    if (!isWhole) yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, replay(), isWhole];
}

async function* unpack(packed: Chunks): Chunks {
  const [head, chunks] = await peek(packed, 2);
  if (head[0] !== 0x1f || head[1] !== 0x8b) yield* chunks;
  // A failure destroys the last stream, so it reaches the reader.
  else yield* pipeline(Readable.from(chunks), createGunzip({ chunkSize: SAMPLE_BYTES }), () => undefined);
}

async function* withLineFeeds(chunks: Chunks): Chunks {
  for await (const chunk of chunks) {
    yield Buffer.from(chunk.map((byte) => (byte === CARRIAGE_RETURN ? LINE_FEED : byte)));
  }
}

// JSON Lines needs no sample, so a slow pipe of them flows from its first line.
const startsJsonLines = (chunk: Buffer, at: number): boolean =>
  at === 0 && /^\{.*\}\r?\n/.test(chunk.toString('latin1'));

export async function openText(source: Source, { encoding, note, pace }: TextOptions = {}): Promise<Text> {
  const { name } = source;
  const raw = source.open()[Symbol.asyncIterator]();
  let bytesRead = 0;
  let transcoder: Transcoder | undefined;

  async function* count(): Chunks {
    for await (const chunk of { [Symbol.asyncIterator]: () => raw }) {
      bytesRead += chunk.length;
      yield chunk;
    }
  }

  function checkGuess(decoded: Buffer): void {
    if (!OTHER_SCRIPT.test(decoded.toString())) {
      return note?.(`${name} is not UTF-8, so it is read as Windows-1252; --encoding names another`);
    }
    const examples = 'windows-1251, gbk, shift_jis or windows-1252';
    throw new UsageError(
      `${name} is not UTF-8, and does not look like Windows-1252; give --encoding, such as ${examples}`,
    );
  }

  async function* decode(): Chunks {
    try {
      const [head, chunks] = await peek(unpack(count()), 8);
      const advice = BINARY_FORMATS.find(([signature]) => signature.test(head.toString('hex', 0, 8)))?.[1];
      if (advice) throw new UsageError(`${name} is ${advice}`);
      transcoder = new Transcoder(head, encoding);
      for await (const chunk of chunks) {
        const wasGuessed = transcoder.guessedLegacy;
        if (wasGuessed && chunk.length > 1024 && !isAscii(chunk) && isUtf8(chunk)) {
          throw new UsageError(`${name} mixes UTF-8 and a code page; choose with --encoding`);
        }
        const decoded = transcoder.write(chunk);
        if (transcoder.guessedLegacy && !wasGuessed) checkGuess(decoded);
        yield decoded;
      }
      yield transcoder.end();
    } catch (error) {
      throw explainFileError(error, 'read', name);
    }
  }

  async function* paced(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      yield chunk;
      await pace?.(bytesRead);
    }
  }

  // Not awaited, since a quiet pipe would hold it until its next chunk.
  const close = (): void => void raw.return?.().catch(() => undefined);
  const [head, chunks, isWhole] = await peek(decode(), SAMPLE_BYTES, startsJsonLines).catch((error: unknown) => {
    close();
    throw error;
  });
  const hasMacLineEnds = !head.includes(LINE_FEED) && head.includes(CARRIAGE_RETURN);
  let sample = head.toString('utf8', 0, SAMPLE_BYTES);
  if (hasMacLineEnds) sample = sample.replaceAll('\r', '\n');
  if (!isWhole && sample.includes('\n')) sample = sample.slice(0, sample.lastIndexOf('\n') + 1);
  if (isWhole && sample.trim() === '') throw new UsageError(`${name} is empty`);

  return {
    name,
    sample,
    chunks: paced(hasMacLineEnds ? withLineFeeds(chunks) : chunks),
    checkEncoding(part) {
      if (!transcoder?.damaged || !part.includes('\ufffd')) return;
      throw new RecordError('invalid-encoding', "some bytes do not fit the file's encoding; name it with --encoding");
    },
    needsMark: () => transcoder?.isPlainUtf8 === false,
    close,
  };
}
