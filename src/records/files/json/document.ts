import { UsageError } from '../../../core/errors.js';
import { ASCII } from '../../messages/json/ascii.js';
import { mebibytes, type Chunks } from '../bytes.js';
import { sampleLines } from '../lines.js';
import type { TextReading } from '../reading.js';
import { Member, Nesting } from './members.js';
import { BACKTICK, countJsonTitleLines } from './values.js';

/** A file that is one object is held whole. */
const MAX_DOCUMENT_BYTES = 512 * 1024 * 1024;

/**
 * Reads ahead to find out whether the file is one JSON object. It does not wait for more after one that `isRecord`
 * accepts, so that a slow pipe flows. Either way it gives back all of the file's chunks.
 */
export async function openDocument(
  reading: TextReading,
  isRecord: (object: Member) => boolean,
): Promise<[Member | undefined, Chunks]> {
  const { name, text } = reading;
  const skipped = countJsonTitleLines(reading);
  const [first = '', second = ''] = sampleLines(reading).slice(skipped).filter(Boolean);
  if (!first.startsWith('{') || (second.startsWith('{') && !/[[,]$/.test(first))) return [undefined, text.chunks];

  const iterator = text.chunks[Symbol.asyncIterator]();
  const pieces: Buffer[] = [];
  const readPiece = async (): Promise<Buffer | undefined> => {
    const next = await iterator.next();
    return next.done ? undefined : pieces[pieces.push(next.value) - 1];
  };
  async function* replay(): Chunks {
    while (pieces.length > 0) yield pieces.shift()!;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }

  const title = text.sample.split('\n', skipped).reduce((length, line) => length + line.length + 1, 0);
  const before = text.sample.slice(0, text.sample.indexOf('{', title));
  const start = Buffer.byteLength(before);
  const nesting = new Nesting();
  let end = -1;
  for (let size = 0; end < 0; size += pieces.at(-1)!.length) {
    if (size > MAX_DOCUMENT_BYTES) {
      throw new UsageError(
        `${name} is one JSON object past the limit of ${mebibytes(MAX_DOCUMENT_BYTES)}; write it as JSON Lines`,
      );
    }
    const piece = await readPiece();
    if (!piece) return [undefined, replay()];
    const found = nesting.findEnd(piece, size === 0 ? start : 0);
    if (found >= 0) end = size + found;
  }
  const bytes = Buffer.concat(pieces.splice(0));
  pieces.push(bytes);
  const object = new Member({ name, bytes }, start, end, before.split('\n').length);
  if (isRecord(object)) return [undefined, replay()];
  for (let rest: Buffer | undefined = bytes.subarray(end); rest; rest = await readPiece()) {
    if (rest.some((byte) => byte > ASCII.SPACE && byte !== BACKTICK)) return [undefined, replay()];
  }
  return [object, replay()];
}
