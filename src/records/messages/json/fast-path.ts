import { ElementBytes, isNameLength, type ScreenOf } from '../element-bytes.js';
import { PARTS } from '../../fields/field-tree.js';
import { skipAsciiWords, takeStringList, takeJsonRun } from '../item-runs.js';
import { RECORD_LIMITS, type RecordLimits } from '../../fields/limits.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { startsWithBytes } from '../text-cache.js';
import type { IdWatch } from '../watched-ids.js';
import { ASCII } from './ascii.js';
import { KnownKeys } from './known-keys.js';
import { skipInteger, skipNumber, skipPlainText, skipSpace, skipString, skipValue } from './skip.js';

export type { ScreenOf };

const { CLOSE_BRACE, CLOSE_BRACKET, COMMA, DOT, MINUS, NINE, OPEN_BRACE, OPEN_BRACKET, QUOTE, ZERO } = ASCII;
const { GROUP, ID, PAYLOAD, WEIGHT } = PARTS;

const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);
const MAX_INTEGER_LENGTH = 100;
const MAX_EXACT_LENGTH = 15;
const MAX_SMALL_DIGITS = 9;

/** Like `skipInteger`, but only if the digits are the very name that the ordinary path gives the number. */
function skipIntegerName(bytes: Buffer, start: number, end: number): number {
  const after = skipInteger(bytes, start, end);
  if (after < 0 || after - start > MAX_INTEGER_LENGTH) return -1;
  return bytes[start] === MINUS && bytes[start + 1] === ZERO ? -1 : after;
}

/**
 * The value of a valid JSON number: two exact doubles divide to the nearest double, as in JSON.parse. Decimals past
 * the first 15 characters are cut off. That is safe, since a screen that refuses a weight refuses any higher one.
 */
function weightAtLeast(bytes: Buffer, start: number, end: number): number {
  let digits = 0;
  let divisor = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    const isExact = at - start < MAX_EXACT_LENGTH;
    if (byte === DOT) {
      divisor = 1;
    } else if (byte < ZERO || byte > NINE || (!isExact && divisor === 0)) {
      return Number(bytes.toString('latin1', start, end));
    } else if (isExact) {
      digits = digits * 10 + (byte - ZERO);
      divisor *= 10;
    }
  }
  return divisor === 0 ? digits : digits / divisor;
}

/**
 * Turns down JSON coverage records straight from their bytes. It checks the whole record, and gives up on anything
 * that the ordinary path might refuse or read otherwise. Its scans return the next position, or −1 to give up.
 */
export class JsonFastPath {
  private readonly element: ElementBytes;
  private readonly keys: KnownKeys;
  private readonly limits: RecordLimits;

  constructor(
    mapping: FieldMapping,
    screenOf: ScreenOf,
    { idIsGiven = false, watched, ...limits }: Partial<RecordLimits> & { idIsGiven?: boolean; watched?: IdWatch } = {},
  ) {
    this.element = new ElementBytes(mapping, screenOf, idIsGiven, watched);
    this.keys = new KnownKeys(this.element.fields);
    this.limits = { ...RECORD_LIMITS, ...limits };
  }

  /** Of the record that was last turned down. */
  get group(): string {
    return this.element.group;
  }

  get hadWeight(): boolean {
    return this.element.hasWeight;
  }

  /** True only for a valid record that its group's screen turns down. False means "take the ordinary path". */
  turnsDown(bytes: Buffer, start: number, end: number): boolean {
    const { element, limits } = this;
    if (!element.isUsable || start >= end || end - start > limits.maxRecordBytes) return false;
    if (bytes[start] !== OPEN_BRACE) {
      if (startsWithBytes(bytes, start, end, BYTE_ORDER_MARK)) start += BYTE_ORDER_MARK.length;
      start = skipSpace(bytes, start, end);
    }
    element.reset();
    const after = this.scanObject(bytes, start, end, this.keys, limits.maxDepth);
    return after >= 0 && skipSpace(bytes, after, end) === end && element.isTurnedDown();
  }

  private scanObject(bytes: Buffer, at: number, end: number, keys: KnownKeys, levels: number): number {
    if (at >= end || bytes[at] !== OPEN_BRACE || levels < 1) return -1;
    const view = this.element.viewOf(bytes);
    let seen = 0;
    for (let index = 0; ; index++) {
      const key = keys.find(bytes, view, at, end, index);
      if (key === undefined) return -1;
      const { bit, parts, inner } = key;
      at = skipSpace(bytes, at + key.length, end);
      if (at >= end || (seen & bit) !== 0 || !this.element.claim(parts)) return -1;
      seen |= bit;

      if (parts === PAYLOAD) at = levels > 1 ? this.scanItems(bytes, view, at, end) : -1;
      else if (parts === WEIGHT) at = this.scanWeight(bytes, at, end);
      else if (parts === ID) at = this.scanId(bytes, view, at, end);
      else if (parts === GROUP) at = this.scanGroup(bytes, at, end);
      else if (parts !== 0) return -1;
      else if (inner) at = this.scanObject(bytes, at, end, inner, levels - 1);
      else at = skipValue(bytes, at, end, levels - 1);

      if (at < 0 || (at = skipSpace(bytes, at, end)) >= end) return -1;
      if (bytes[at] !== COMMA) return bytes[at] === CLOSE_BRACE ? at + 1 : -1;
    }
  }

  private scanItems(bytes: Buffer, view: DataView, at: number, end: number): number {
    if (bytes[at] !== OPEN_BRACKET) return -1;
    const { element } = this;
    element.items.bytes = bytes;
    const after = bytes[at + 1] === QUOTE ? takeStringList(view, at + 1, end, element.items) : -1;
    return after >= 0 ? after : this.scanAnyItems(bytes, view, at, end);
  }

  private scanAnyItems(bytes: Buffer, view: DataView, at: number, end: number): number {
    const { element } = this;
    at = skipSpace(bytes, at + 1, end);
    if (at < end && bytes[at] === CLOSE_BRACKET) return at + 1;
    at = skipSpace(bytes, takeJsonRun(view, at, end, element.items), end);
    while (at < end) {
      let start = at;
      let stop: number;
      if (bytes[at] === QUOTE) {
        stop = skipPlainText(bytes, ++start, end);
        if (stop < 0 || bytes[stop] !== QUOTE) return -1;
        at = stop + 1;
      } else {
        at = stop = skipIntegerName(bytes, at, end);
      }
      if (!element.addItem(start, stop) || (at = skipSpace(bytes, at, end)) >= end) return -1;
      if (bytes[at] !== COMMA) return bytes[at] === CLOSE_BRACKET ? at + 1 : -1;
      at = skipSpace(bytes, at + 1, end);
    }
    return -1;
  }

  /** Most weights are small whole numbers, which are read in one pass. */
  private scanWeight(bytes: Buffer, start: number, end: number): number {
    const limit = Math.min(end, start + MAX_SMALL_DIGITS + 1);
    let at = start;
    let whole = 0;
    let byte = 0;
    for (; at < limit && (byte = bytes[at]!) >= ZERO && byte <= NINE; at++) whole = (whole * 10 + (byte - ZERO)) | 0;
    const isPlain = at > start && at < limit && (byte === COMMA || byte === CLOSE_BRACE) && bytes[start] !== ZERO;
    if (!isPlain) return this.scanAnyWeight(bytes, start, end);
    this.element.weight = whole;
    return at;
  }

  private scanAnyWeight(bytes: Buffer, at: number, end: number): number {
    const isQuoted = bytes[at] === QUOTE;
    const start = isQuoted ? at + 1 : at;
    const after = skipNumber(bytes, start, end);
    if (after < 0 || after >= end) return -1;
    this.element.weight = weightAtLeast(bytes, start, after);
    if (!isQuoted) return after;
    return bytes[after] === QUOTE ? after + 1 : -1;
  }

  private scanId(bytes: Buffer, view: DataView, at: number, end: number): number {
    const isText = bytes[at] === QUOTE;
    const start = isText ? at + 1 : at;
    const stop = isText ? skipAsciiWords(view, start, end) : skipIntegerName(bytes, at, end);
    if (isText && (stop >= end || bytes[stop] !== QUOTE)) return this.scanAnyId(bytes, at, end);
    return this.element.passesId(bytes, start, stop) ? stop + (start - at) : -1;
  }

  private scanAnyId(bytes: Buffer, quote: number, end: number): number {
    const { element } = this;
    const stop = skipPlainText(bytes, quote + 1, end);
    if (stop >= 0 && bytes[stop] === QUOTE) return element.passesId(bytes, quote + 1, stop) ? stop + 1 : -1;
    const after = skipString(bytes, quote, end);
    if (!isNameLength(after - quote - 2)) return -1;
    return element.watched?.has(JSON.parse(bytes.toString('utf8', quote, after)) as string) ? -1 : after;
  }

  private scanGroup(bytes: Buffer, at: number, end: number): number {
    if (bytes[at] !== QUOTE) {
      const after = skipIntegerName(bytes, at, end);
      return after >= 0 && this.element.setGroup(bytes, at, after) ? after : -1;
    }
    const close = skipPlainText(bytes, at + 1, end);
    return close >= 0 && bytes[close] === QUOTE && this.element.setGroup(bytes, at + 1, close) ? close + 1 : -1;
  }
}
