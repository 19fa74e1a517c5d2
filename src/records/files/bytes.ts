import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { UsageError } from '../../core/errors.js';
import { explainFileError } from './file-errors.js';
import type { Source } from './source.js';

const UNPACKED_CHUNK_BYTES = 256 * 1024;

const SIGNATURES = { xlsx: /^504b0304/, parquet: /^5041523115/, npy: /^934e554d5059/ };

export type BinaryFormat = keyof typeof SIGNATURES;

const OTHER_FORMATS: [signature: RegExp, advice: string][] = [
  [/^d0cf11e0/, 'an old or encrypted Excel workbook; save it as xlsx or CSV'],
  [/^4f626a01/, 'an Avro container file; export it as JSON Lines'],
  [/^4152524f5731/, 'an Arrow or Feather file; export it as Parquet'],
  [/^800[2-5]/, 'a Python pickle; export it as Parquet or CSV'],
  [/^28b52ffd/, 'packed with zstd; pipe it in through zstdcat'],
  [/^425a683.3141/, 'packed with bzip2; pipe it in through bzcat'],
  [/^fd377a58/, 'packed with xz; pipe it in through xzcat'],
];

export type Chunks = AsyncIterable<Buffer>;

/** A file's content, out of its gzip if it has one. It can be read once. */
export interface Bytes {
  readonly name: string;
  /** The first of `chunks`. */
  readonly head: Buffer;
  readonly chunks: Chunks;
  readonly isGzipped: boolean;
  /** Undefined for text. */
  readonly format: BinaryFormat | undefined;
  /** A reader awaits this after each piece of work. It gives its place if it does not go by `chunks`. */
  readonly pace: (place?: number) => void | Promise<void>;
}

export interface ByteOptions {
  /** Awaited after each chunk, with the bytes read from the source so far. */
  pace?: (bytesRead: number) => void | Promise<void>;
}

export const isBinary = (format: string | undefined): format is BinaryFormat => Object.hasOwn(SIGNATURES, format ?? '');

/** Reads at least `length` bytes ahead, or until `isEnough` says so of a chunk, and gives back all the chunks. */
export async function peek(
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
  // A first chunk with nothing after it may be a whole document, which is too large to copy again.
  const head = pieces[0] && pieces.slice(1).every(({ length }) => length === 0) ? pieces[0] : Buffer.concat(pieces);
  async function* replay(): Chunks {
    yield head;
    if (!isWhole) yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, replay(), isWhole];
}

/** The source is closed once `use` has ended. */
export async function withBytes<Result>(
  source: Source,
  use: (bytes: Bytes) => Promise<Result>,
  { pace }: ByteOptions = {},
): Promise<Result> {
  const { name } = source;
  const raw = source.open()[Symbol.asyncIterator]();
  let bytesRead = 0;
  let isGzipped = false;

  async function* count(): Chunks {
    for await (const chunk of { [Symbol.asyncIterator]: () => raw }) {
      bytesRead += chunk.length;
      yield chunk;
    }
  }

  async function* unpack(): Chunks {
    try {
      const [head, chunks] = await peek(count(), 2);
      isGzipped = head[0] === 0x1f && head[1] === 0x8b;
      if (!isGzipped) yield* chunks;
      // A failure destroys the last stream, so it reaches the reader.
      else yield* pipeline(Readable.from(chunks), createGunzip({ chunkSize: UNPACKED_CHUNK_BYTES }), () => undefined);
    } catch (error) {
      throw explainFileError(error, 'read', name);
    }
  }

  try {
    const [head, chunks] = await peek(unpack(), 8);
    const start = head.toString('hex', 0, 8);
    const advice = OTHER_FORMATS.find(([signature]) => signature.test(start))?.[1];
    if (advice) throw new UsageError(`${name} is ${advice}`);
    const format = Object.keys(SIGNATURES)
      .filter(isBinary)
      .find((each) => SIGNATURES[each].test(start));
    return await use({ name, head, chunks, isGzipped, format, pace: (place = bytesRead) => pace?.(place) });
  } finally {
    // Not awaited, since a quiet pipe would hold it until its next chunk.
    void raw.return?.().catch(() => undefined);
  }
}

export const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20).toLocaleString('en-US')} MiB`;

/** All of a file that cannot be streamed. `kind` names such files in the message for one past the limit. */
export async function readWhole(name: string, chunks: Chunks, limit: number, kind: string): Promise<Buffer> {
  const [whole] = await peek(chunks, limit + 1);
  if (whole.length <= limit) return whole;
  throw new UsageError(`${name} is larger than the limit of ${mebibytes(limit)} for ${kind}`);
}
