// Most of a coverage record is a list of short ASCII names, so these read such a run four bytes at a time.
// Each adds the items that it is sure of, and leaves the rest of the list to the general code.
import type { ItemBytes } from '../../core/objective.js';
import { ASCII } from './json/ascii.js';

const { CLOSE_BRACKET, COMMA, NINE, QUOTE, SPACE, ZERO } = ASCII;
const QUOTE_THEN_COMMA = QUOTE | (COMMA << 8);
const BETWEEN_STRINGS = QUOTE_THEN_COMMA | (QUOTE << 16);
const SPACED_BETWEEN_STRINGS = QUOTE_THEN_COMMA | (SPACE << 16) | (QUOTE << 24);
const AFTER_LAST_STRING = QUOTE | (CLOSE_BRACKET << 8);
const MAX_ITEM_BYTES = 100;

// One byte, four times over.
const ONES = 0x01010101;
const SPACES = 0x20202020;
const QUOTES = 0x22222222;
const ZEROS = 0x30303030;
const BACKSLASHES = 0x5c5c5c5c;
const NINE_TO_LAST_ASCII = 0x46464646;
const HIGH_BITS = 0x80808080 | 0;

/** Sets the high bit of the lowest byte that is a quote, a backslash, a control or not ASCII, and of none below it. */
function markTextEnd(word: number): number {
  return (((word ^ QUOTES) - ONES) | ((word ^ BACKSLASHES) - ONES) | (word - SPACES) | word) & HIGH_BITS;
}

/** The same for the lowest byte that is not a digit. */
function markDigitsEnd(word: number): number {
  return ((word - ZEROS) | (word + NINE_TO_LAST_ASCII) | word) & HIGH_BITS;
}

/** Inside a JSON string: stops at or before the first byte that is not plain ASCII text. */
export function skipAsciiWords(view: DataView, at: number, end: number): number {
  for (; at <= end - 4; at += 4) {
    const marks = markTextEnd(view.getInt32(at, true));
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  return at;
}

/**
 * Takes a whole list of strings as JSON writers lay it out, from its first quote. It returns the position after the
 * list, or takes none and returns −1. It may look a few bytes past `end`, but accepts nothing there.
 */
export function takeStringList(view: DataView, quote: number, end: number, items: ItemBytes): number {
  const { spans } = items;
  const lastWord = Math.min(end, items.bytes.length - 8);
  for (let slot = 0, start = quote + 1; slot < spans.length; slot += 2) {
    let stop = start;
    let marks = 0;
    while (stop < lastWord && (marks = markTextEnd(view.getInt32(stop, true))) === 0) stop += 4;
    if (marks === 0) break;
    stop += (31 - Math.clz32(marks & -marks)) >> 3;
    if (stop === start || stop - start > MAX_ITEM_BYTES) break;
    spans[slot] = start;
    spans[slot + 1] = stop;
    const after = view.getInt32(stop, true);
    start = stop + 3;
    if ((after & 0xffffff) === BETWEEN_STRINGS) continue;
    start++;
    if (after === SPACED_BETWEEN_STRINGS) continue;
    if ((after & 0xffff) !== AFTER_LAST_STRING || stop + 2 > end) break;
    items.count = (slot >> 1) + 1;
    return stop + 2;
  }
  return -1;
}

/** Takes JSON strings and whole numbers while a comma follows each, and returns the position after the last comma. */
export function takeJsonRun(view: DataView, at: number, end: number, items: ItemBytes): number {
  const { spans } = items;
  const lastWord = end - 4;
  let slot = 2 * items.count;
  while (slot < spans.length && at < lastWord) {
    let start = at;
    let first = view.getUint8(start);
    if (first === SPACE) first = view.getUint8(++start);
    const isText = first === QUOTE;
    if (isText) start++;
    else if (first <= ZERO || first > NINE) break;

    let stop = start;
    let marks = 0;
    for (; stop <= lastWord; stop += 4) {
      const word = view.getInt32(stop, true);
      if ((marks = isText ? markTextEnd(word) : markDigitsEnd(word)) !== 0) break;
    }
    if (marks === 0) break;
    stop += (31 - Math.clz32(marks & -marks)) >> 3;
    if (stop > lastWord || stop === start || stop - start > MAX_ITEM_BYTES) break;
    if (isText ? view.getUint16(stop, true) !== QUOTE_THEN_COMMA : view.getUint8(stop) !== COMMA) break;
    spans[slot++] = start;
    spans[slot++] = stop;
    at = stop + (isText ? 2 : 1);
  }
  items.count = slot >> 1;
  return at;
}

function isAscii(view: DataView, start: number, end: number): boolean {
  if (end - start < 4) return false;
  let bits = view.getInt32(end - 4, true);
  for (let at = start; at < end - 4; at += 4) bits |= view.getInt32(at, true);
  return (bits & HIGH_BITS) === 0;
}

/** Takes all `count` Avro strings from `start` and returns the position after them, or takes none and returns −1. */
export function takeAvroRun(view: DataView, start: number, end: number, count: number, items: ItemBytes): number {
  const { spans } = items;
  const slotsEnd = 2 * (items.count + count);
  if (slotsEnd > spans.length) return -1;
  let at = start;
  for (let slot = 2 * items.count; slot < slotsEnd; slot += 2) {
    // A length from 1 to 63 is one even byte. One that takes more bytes fails the test for ASCII.
    const doubled = at < end ? view.getUint8(at) : 0;
    if (doubled === 0 || (doubled & 1) !== 0) return -1;
    spans[slot] = ++at;
    spans[slot + 1] = at += doubled >> 1;
  }
  if (at > end || !isAscii(view, start, at)) return -1;
  items.count += count;
  return at;
}
