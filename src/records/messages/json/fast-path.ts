import { mayShowDecimal } from '../connect/base64-names.js';
import {
  ElementBytes,
  type ElementOptions,
  isNameLength,
  marksNeededIn,
  passesId,
  type ScreenOf,
} from '../element-bytes.js';
import { type FieldTree, fieldTreeOf, PARTS } from '../../fields/field-tree.js';
import { RECORD_LIMITS, type RecordLimits } from '../../fields/limits.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { mayBePlaceholder, UNAVAILABLE } from '../../fields/unavailable.js';
import type { ScannedRecord } from '../format.js';
import { knownNames, MAX_LIST_LENGTH } from '../known-names.js';
import { startsWithBytes } from '../text-cache.js';
import { ASCII } from './ascii.js';
import { KnownKeys } from './known-keys.js';
import { skipColon, skipName, skipSpace, skipString, skipValue } from './skip.js';
import { StencilCutter } from './stencil/cutter.js';
import { exactWeight, weightAtLeast, WeightScanner } from './weights.js';

export type { ScreenOf };

const { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } = ASCII;
const { CONDITION, DELETED, GROUP, ID, OP, PAYLOAD, SCHEMA, WEIGHT } = PARTS;

const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);
const NULL = Buffer.from('null');
const [FALSE, FALSE_AS_TEXT] = [Buffer.from('false'), Buffer.from('"false"')];

const quotesAt = (bytes: Buffer, at: number): number => (bytes[at] === QUOTE ? 1 : 0);

export interface JsonFastPathOptions extends ElementOptions, Partial<RecordLimits> {
  /** The mapping's own by default. */
  readonly fields?: FieldTree;
  /** In a record with one of these parts, a weight in quotes may be base64. */
  readonly base64With?: number;
  /** True if an id or a group may be a decimal in base64. */
  readonly doubtsNames?: boolean;
}

/**
 * Turns down JSON coverage records straight from their bytes. It checks the whole record, and gives up on anything
 * that the ordinary path might refuse or read otherwise. Its scans return the next position, or −1 to give up.
 * On a long input, the records that are laid out like most skip those scans, and are held to a stencil.
 */
export class JsonFastPath {
  private readonly element: ElementBytes;
  private readonly keys: KnownKeys;
  private readonly weights: WeightScanner;
  private readonly cutter = new StencilCutter();
  private readonly limits: RecordLimits;
  private readonly isUsable: boolean;
  private readonly marks: number;
  private readonly base64With: number;
  private readonly doubtsNames: boolean;
  private readonly skipsWhere: boolean;
  private isFitted = false;

  constructor(mapping: FieldMapping, screenOf: ScreenOf, options: JsonFastPathOptions = {}) {
    const { fields = fieldTreeOf(mapping, options.idIsGiven ?? false), base64With = 0 } = options;
    const { maxRecordBytes = RECORD_LIMITS.maxRecordBytes, maxDepth = RECORD_LIMITS.maxDepth } = options;
    this.element = new ElementBytes(mapping, screenOf, options);
    this.weights = new WeightScanner(this.element);
    this.keys = new KnownKeys(fields);
    this.limits = { maxRecordBytes, maxDepth };
    this.isUsable = this.element.isUsable && fields.parts === 0;
    this.marks = marksNeededIn(fields);
    this.base64With = base64With;
    this.doubtsNames = options.doubtsNames ?? false;
    this.skipsWhere = options.skipsWhere ?? false;
  }

  /** Of the record that was last turned down. */
  get group(): string {
    return this.element.group;
  }

  get hadWeight(): boolean {
    return this.element.has(WEIGHT);
  }

  /** True only for a valid record that its group's screen turns down. False means "take the ordinary path". */
  turnsDown(bytes: Buffer, start: number, end: number): boolean {
    const { element, limits } = this;
    element.reset();
    if (!this.isUsable || start >= end || end - start > limits.maxRecordBytes) return false;
    this.weights.isBase64Too = false;
    const { cutter } = this;
    const count = cutter.stencil === undefined ? -1 : cutter.stencil.fit(bytes, start, end);
    this.isFitted = count >= 0;
    if (count >= 0) return this.takeFitted(bytes, count) && element.isTurnedDown(this.marks);
    cutter.noteMisfit();
    const isTurnedDown = this.scanRecord(bytes, start, end) && element.isTurnedDown(this.marks);
    if (cutter.fields !== undefined && element.isValid) cutter.cutFrom(bytes, start, end, element.parts);
    return isTurnedDown;
  }

  /** The record that `turnsDown` has just let through, if it was valid and fitted the stencil. */
  scanned(bytes: Buffer): ScannedRecord | undefined {
    const { element } = this;
    if (!element.isValid || !this.isFitted || element.items.count > MAX_LIST_LENGTH) return undefined;
    const { reportedSpans: spans, itemBytes } = this.cutter.stencil!;
    return {
      group: element.group,
      id: element.has(ID) ? bytes.toString('utf8', spans[0], spans[1]) : undefined,
      weight: element.has(WEIGHT) ? exactWeight(bytes, spans[2]!, spans[3]!) : 1,
      items: knownNames.namesIn(element.items, itemBytes),
    };
  }

  /** Reads what a stencil leaves open. */
  private takeFitted(bytes: Buffer, count: number): boolean {
    const { element, cutter } = this;
    const { parts } = cutter;
    const { reportedSpans: spans, itemBytes, itemSpans } = cutter.stencil!;
    cutter.noteFit();
    element.claim(parts);
    element.lendItems(itemBytes, itemSpans, count);
    if ((parts & WEIGHT) !== 0) element.weight = weightAtLeast(bytes, spans[2]!, spans[3]!);
    return (
      ((parts & ID) === 0 || this.takeName(bytes, spans[0]!, spans[1]!, ID)) &&
      ((parts & GROUP) === 0 || this.takeName(bytes, spans[4]!, spans[5]!, GROUP))
    );
  }

  private scanRecord(bytes: Buffer, start: number, end: number): boolean {
    if (bytes[start] !== OPEN_BRACE) {
      if (startsWithBytes(bytes, start, end, BYTE_ORDER_MARK)) start += BYTE_ORDER_MARK.length;
      start = skipSpace(bytes, start, end);
    }
    const after = this.scanObject(bytes, start, end, this.keys, this.limits.maxDepth);
    if (after < 0 || skipSpace(bytes, after, end) !== end) return false;
    return !(this.weights.isBase64Too && this.element.has(this.base64With));
  }

  private scanObject(bytes: Buffer, at: number, end: number, keys: KnownKeys, levels: number): number {
    if (at >= end || bytes[at] !== OPEN_BRACE || levels < 1) return this.scanNoRow(bytes, at, end);
    for (let index = 0, seen = 0; ; index++) {
      at = skipSpace(bytes, at + 1, end);
      const key = keys.find(bytes, at, end, index);
      if (key?.value === undefined) return -1;
      const { bit, parts, inner, scale } = key.value;
      at = skipColon(bytes, at + key.bytes.length, end);
      if (at < 0 || at >= end || (seen & bit) !== 0 || !this.element.claim(parts & ~CONDITION)) return -1;
      seen |= bit;

      const start = at;
      if (parts === PAYLOAD) at = levels > 1 ? this.scanItems(bytes, at, end) : -1;
      else if (parts === WEIGHT) at = this.weights.scan(bytes, at, end, scale, levels);
      else if (parts === ID || parts === GROUP) at = this.scanName(bytes, at, end, parts);
      else if (parts === CONDITION) at = this.scanCondition(bytes, at, end, levels - 1);
      else if (parts !== 0) at = this.scanMark(bytes, at, end, parts, levels - 1);
      else if (inner) at = this.scanObject(bytes, at, end, inner, levels - 1);
      else at = skipValue(bytes, at, end, levels - 1);

      if (parts !== 0) this.cutter.fields?.push({ parts, start, end: at });
      if (at < 0 || (at = skipSpace(bytes, at, end)) >= end) return -1;
      if (bytes[at] !== COMMA) return bytes[at] === CLOSE_BRACE ? at + 1 : -1;
    }
  }

  private scanNoRow(bytes: Buffer, at: number, end: number): number {
    return startsWithBytes(bytes, at, end, NULL) && this.element.setNoRow() ? at + NULL.length : -1;
  }

  /** Scans a field that says what kind of envelope the record is, if any. */
  private scanMark(bytes: Buffer, at: number, end: number, parts: number, levels: number): number {
    if (parts === OP) {
      const isLetter = at + 3 <= end && bytes[at] === QUOTE && bytes[at + 2] === QUOTE;
      return isLetter && this.element.setOp(bytes[at + 1]!) ? at + 3 : -1;
    }
    if (parts === DELETED) {
      const no = bytes[at] === QUOTE ? FALSE_AS_TEXT : FALSE;
      return startsWithBytes(bytes, at, end, no) ? at + no.length : -1;
    }
    const isUsersOwn = parts === SCHEMA && bytes[at] !== OPEN_BRACE && !startsWithBytes(bytes, at, end, NULL);
    return isUsersOwn ? skipValue(bytes, at, end, levels) : -1;
  }

  /** Whatever the value says of the record, it must not be one that makes a dead letter. */
  private scanCondition(bytes: Buffer, at: number, end: number, levels: number): number {
    const after = this.skipsWhere ? skipValue(bytes, at, end, levels) : -1;
    if (after < 0 || after - at < UNAVAILABLE.length) return after;
    return skipName(bytes, at, end) === after && !mayBePlaceholder(bytes, at + 1, after - 1) ? after : -1;
  }

  private scanItems(bytes: Buffer, at: number, end: number): number {
    if (bytes[at] !== OPEN_BRACKET) return -1;
    const { element } = this;
    element.items.bytes = bytes;
    at = skipSpace(bytes, at + 1, end);
    if (at < end && bytes[at] === CLOSE_BRACKET) return at + 1;
    while (at < end) {
      const quotes = quotesAt(bytes, at);
      const after = skipName(bytes, at, end);
      if (!element.addItem(at + quotes, after - quotes) || (at = skipSpace(bytes, after, end)) >= end) return -1;
      if (bytes[at] !== COMMA) return bytes[at] === CLOSE_BRACKET ? at + 1 : -1;
      at = skipSpace(bytes, at + 1, end);
    }
    return -1;
  }

  private scanName(bytes: Buffer, at: number, end: number, part: number): number {
    const quotes = quotesAt(bytes, at);
    const after = skipName(bytes, at, end);
    if (after >= 0) return this.takeName(bytes, at + quotes, after - quotes, part) ? after : -1;
    return part === ID && quotes === 1 ? this.scanEscapedId(bytes, at, end) : -1;
  }

  private scanEscapedId(bytes: Buffer, at: number, end: number): number {
    const after = skipString(bytes, at, end);
    if (!isNameLength(after - at - 2)) return -1;
    return this.element.watched?.has(JSON.parse(bytes.toString('utf8', at, after)) as string) ? -1 : after;
  }

  private takeName(bytes: Buffer, start: number, end: number, part: number): boolean {
    if (this.doubtsNames && mayShowDecimal(bytes, start, end)) return false;
    return part === ID ? passesId(bytes, start, end, this.element.watched) : this.element.setGroup(bytes, start, end);
  }
}
