import { UsageError } from '../../../core/errors.js';
import { ASCII } from '../../messages/json/ascii.js';
import { mebibytes, peek } from '../bytes.js';
import { sampleLines } from '../lines.js';
import type { TextReading } from '../reading.js';
import { Member, Nesting } from './members.js';
import { BACKTICK, countJsonTitleLines } from './values.js';

/** A file that is one object is held whole. */
const MAX_DOCUMENT_BYTES = 512 * 1024 * 1024;

const isText = (byte: number): boolean => byte > ASCII.SPACE && byte !== BACKTICK;

/**
 * Reads ahead to find out whether the file is one JSON object. It does not wait for more after one that `isRecord`
 * accepts, so that a slow pipe flows. Either way the text can then be read from its start.
 */
export async function openDocument(
  reading: TextReading,
  isRecord: (object: Member) => boolean,
): Promise<Member | undefined> {
  const { name, text } = reading;
  const skipped = countJsonTitleLines(reading);
  const [first = '', second = ''] = sampleLines(reading).slice(skipped).filter(Boolean);
  if (!first.startsWith('{') || (second.startsWith('{') && !/[[,]$/.test(first))) return undefined;

  const readAhead = async (limit: number, isEnough: (piece: Buffer, at: number) => boolean): Promise<Buffer> => {
    const [head, chunks] = await peek(text.chunks, limit, isEnough);
    Object.assign(text, { chunks });
    return head;
  };
  const title = text.sample.split('\n', skipped).reduce((length, line) => length + line.length + 1, 0);
  const before = text.sample.slice(0, text.sample.indexOf('{', title));
  const start = Buffer.byteLength(before);
  const nesting = new Nesting();
  let end = -1;
  const bytes = await readAhead(MAX_DOCUMENT_BYTES + 1, (piece, at) => {
    const found = nesting.findEnd(piece, at === 0 ? start : 0);
    if (found >= 0) end = at + found;
    return found >= 0;
  });
  if (end < 0) {
    if (bytes.length <= MAX_DOCUMENT_BYTES) return undefined;
    const limit = mebibytes(MAX_DOCUMENT_BYTES);
    throw new UsageError(`${name} is one JSON object past the limit of ${limit}; write it as JSON Lines`);
  }
  const object = new Member({ name, bytes }, start, end, before.split('\n').length);
  if (isRecord(object)) return undefined;
  let hasMore = false;
  await readAhead(Infinity, (piece, at) => (hasMore = piece.subarray(at === 0 ? end : 0).some(isText)));
  return hasMore ? undefined : object;
}
