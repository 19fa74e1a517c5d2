// Nearly all of the service's own records are candidates and elements, so these are read where they lie, with no
// object in between. Each reader gives undefined for anything else, which is then avsc's to read or refuse.
import { unboxed } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import { placeOf } from '../../core/guesses/places.js';
import type { Place } from '../../core/state/types.js';
import { AvroCursor } from '../../records/messages/avro/cursor.js';
import { skipPlainText } from '../../records/messages/json/skip.js';
import type { MessageSpan } from '../../records/messages/message.js';
import { startsWithBytes, TextCache } from '../../records/messages/text-cache.js';
import { FormatError } from '../runtime/errors.js';
import { type Candidate, UPSERT_BRANCH } from './candidate.js';
import { ELEMENT_BRANCH, type ElementChange } from './changelog.js';
import { PayloadReader } from './payload-reader.js';

/** Up to here a cursor's numbers are exact. */
const LARGEST_NUMBER = 2 ** 47;

const KEY_OPENING = Buffer.from('["element","');
const KEY_MIDDLE = Buffer.from('","');
const KEY_CLOSING = Buffer.from('"]');

// A read never yields, so all can share these.
const cursor = new AvroCursor(0);
const groups = new TextCache((name) => name);
const payloads = new PayloadReader();

function readNumber(): number {
  const number = cursor.number();
  if (Math.abs(number) > LARGEST_NUMBER) throw cursor.fault('a number that may be rounded');
  return unboxed(number);
}

function readPayload(): unknown {
  const start = cursor.take(cursor.number());
  return payloads.read(cursor.bytes, start, cursor.at);
}

function readBoolean(): boolean {
  const byte = cursor.bytes[cursor.take(1)]!;
  if (byte > 1) throw cursor.fault('no boolean');
  return byte === 1;
}

/** Runs `read` on what follows the version, in format 1 or in format 2 with no annex. It must use up the value. */
function readValue<Given, Result>(
  { bytes, valueStart, valueLength, headerCount }: MessageSpan,
  read: (given: Given, isFirst: boolean) => Result | undefined,
  given: Given,
): Result | undefined {
  cursor.open(bytes, valueStart, valueStart + valueLength);
  try {
    const version = cursor.number();
    const result = version === 1 || (version === 2 && headerCount === 0) ? read(given, version === 1) : undefined;
    return cursor.at === cursor.end ? result : undefined;
  } catch (error) {
    if (error instanceof RecordError || error instanceof FormatError) return undefined;
    throw error;
  }
}

function readCandidateFields(bytes: Buffer, isFirst: boolean): Candidate | undefined {
  if (!isFirst && cursor.number() !== UPSERT_BRANCH) return undefined;
  const group = groups.get(bytes, cursor.take(cursor.number()), cursor.at)?.value;
  const id = bytes.toString('utf8', cursor.take(cursor.number()), cursor.at);
  const element = { id, weight: unboxed(cursor.double()), payload: readPayload() };
  if (group === undefined) return undefined;
  const inputPartition = readNumber();
  const inputOffset = readNumber();
  if (isFirst) return { group, element, inputPartition, inputOffset };
  const timestamp = readNumber();
  return { group, element, inputPartition, inputOffset, timestamp, isReview: readBoolean(), isBargain: readBoolean() };
}

function readElementFields({ group, id }: ElementChange, isFirst: boolean): ElementChange | undefined {
  if (cursor.number() !== (isFirst ? ELEMENT_BRANCH.plain : ELEMENT_BRANCH.sourced)) return undefined;
  const order = readNumber();
  const weight = unboxed(cursor.double());
  const payload = readPayload();
  // avsc writes a list as one block.
  const count = cursor.number();
  if (count <= 0 || count > cursor.end - cursor.at) return undefined;
  const places = new Array<Place>(count);
  for (let at = 0; at < count; at++) places[at] = placeOf(readNumber(), readNumber(), readNumber());
  if (cursor.number() !== 0) return undefined;
  const element = { id, weight, payload, order, places };
  if (isFirst) return { group, id, element };
  return { group, id, element, source: { partition: readNumber(), offset: readNumber(), timestamp: readNumber() } };
}

export function candidateInPlace(message: MessageSpan): Candidate | undefined {
  return message.valueLength > 0 ? readValue(message, readCandidateFields, message.bytes) : undefined;
}

export function changeInPlace(message: MessageSpan): ElementChange | undefined {
  const { bytes, keyStart, keyLength, valueLength } = message;
  const end = keyStart + keyLength;
  if (!startsWithBytes(bytes, keyStart, end, KEY_OPENING)) return undefined;
  const groupStart = keyStart + KEY_OPENING.length;
  const groupEnd = skipPlainText(bytes, groupStart, end);
  if (groupEnd < 0 || !startsWithBytes(bytes, groupEnd, end, KEY_MIDDLE)) return undefined;
  const idStart = groupEnd + KEY_MIDDLE.length;
  const idEnd = skipPlainText(bytes, idStart, end);
  if (idEnd !== end - KEY_CLOSING.length || !startsWithBytes(bytes, idEnd, end, KEY_CLOSING)) return undefined;

  const group = groups.get(bytes, groupStart, groupEnd)?.value;
  if (group === undefined) return undefined;
  const removal = { group, id: bytes.toString('utf8', idStart, idEnd), element: null };
  return valueLength < 0 ? removal : readValue(message, readElementFields, removal);
}
