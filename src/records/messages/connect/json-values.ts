import { type FieldTree, PARTS } from '../../fields/field-tree.js';
import type { FormatSettings, ScannedRecord, ValuePaths } from '../format.js';
import { ASCII } from '../json/ascii.js';
import { JsonFastPath } from '../json/fast-path.js';
import { parseJsonBytes } from '../json/parse.js';
import { readJson } from '../json/read.js';
import { skipSpace, skipValue } from '../json/skip.js';
import { startsWithLongBytes } from '../text-cache.js';
import { type Change, changeIn, mapsEventByHand } from './change.js';
import { bareRecordTree, eventTree, markDecimals, markNamedDecimals, payloadTree, recordTree } from './field-trees.js';
import { mayHoldPosition, type Position, positionIn } from './position.js';
import { decimalsOf, type Described } from './schema-decimals.js';
import { isWrapper, payloadStart, type Wrapper } from './wrapper.js';

const { CLOSE_BRACE, OPEN_BRACE } = ASCII;
const MAX_WRAPPERS = 8;

/** The messages with no wrapper, or those with the same one. */
class Layout {
  /** For whichever the ordinary path met last: plain records or events. */
  fastPath: JsonFastPath;
  private readonly forRecords: JsonFastPath;
  private forEvents: JsonFastPath | undefined;

  /** `opening` is the wrapper's bytes up to its payload. */
  constructor(
    private readonly settings: FormatSettings,
    private readonly described: Described | undefined,
    readonly opening: Buffer = Buffer.alloc(0),
    readonly schema?: Wrapper['schema'],
  ) {
    const { mapping, idIsGiven } = settings;
    const treeOf = schema === undefined ? bareRecordTree : mapping.payloadIsUnder('payload') ? payloadTree : recordTree;
    const isFromConnect = schema !== undefined || mapsEventByHand(mapping);
    this.fastPath = this.forRecords = this.fastPathFor(treeOf(mapping, idIsGiven), isFromConnect);
  }

  expect(change: Change): void {
    if (change.kind !== 'row') return;
    const { mapping, idIsGiven } = this.settings;
    // Such a mapping may also find its payload in the wrapper, which the fast path for events does not see.
    const isForEvents = change.isAfter && !mapping.payloadIsUnder('payload');
    if (isForEvents) this.fastPath = this.forEvents ??= this.fastPathFor(eventTree(mapping, idIsGiven), true);
    else this.fastPath = this.forRecords;
  }

  private fastPathFor(fields: FieldTree, isFromConnect: boolean): JsonFastPath {
    const { mapping, screenOf, limits, decimals: rules, ...rest } = this.settings;
    const { schema, described } = this;
    const isTyped = Boolean(schema ?? described);
    const decimals = schema ? decimalsOf(schema) : described?.decimals;
    if (decimals) markDecimals(fields, decimals);
    if (!isTyped) markNamedDecimals(fields, rules);
    const mark = isFromConnect || rules.option !== undefined ? PARTS.WEIGHT : PARTS.DELETED;
    const base64With = isTyped || rules.weight !== undefined ? 0 : mark;
    const doubtsNames = !isTyped && rules.option !== 'text';
    const maxDepth = limits.maxDepth - (schema === undefined ? 0 : 1);
    return new JsonFastPath(mapping, screenOf, { ...rest, ...limits, maxDepth, fields, base64With, doubtsNames });
  }
}

/**
 * Reads JSON values. A topic's messages are mostly laid out alike, so the ordinary path tells the fast one what to
 * expect. A wrapper's schema is most of each message, and is parsed once and from then on only compared.
 */
export class JsonValues implements ValuePaths {
  private readonly bare: Layout;
  private readonly wrappers: Layout[] = [];
  private lastWrapper: Layout | undefined;

  constructor(
    private readonly settings: FormatSettings,
    private readonly described?: Described,
  ) {
    this.bare = new Layout(settings, described);
  }

  turnsDown(bytes: Buffer, start: number, end: number): boolean {
    const wrapper = this.wrappers.length > 0 ? (this.lastWrapper = this.knownWrapper(bytes, start, end)) : undefined;
    if (wrapper === undefined) return this.bare.fastPath.turnsDown(bytes, start, end);
    return wrapper.fastPath.turnsDown(bytes, start + wrapper.opening.length, end - 1);
  }

  scanned(bytes: Buffer): ScannedRecord | undefined {
    return (this.lastWrapper ?? this.bare).fastPath.scanned(bytes);
  }

  read(bytes: Buffer, start: number, end: number): Change {
    const known = this.knownWrapper(bytes, start, end);
    const value = this.parse(known, bytes, start, end);
    const layout = isWrapper(value) ? (known ?? this.learnWrapper(value, bytes, start, end)) : this.bare;
    const { described, settings } = this;
    const change = changeIn(settings.decimals.read(value, described), settings.mapping, described && 'typed');
    layout?.expect(change);
    return change;
  }

  position(bytes: Buffer, start: number, end: number): Position | undefined {
    if (!mayHoldPosition(bytes.subarray(start, end))) return undefined;
    return positionIn(this.parse(this.knownWrapper(bytes, start, end), bytes, start, end));
  }

  private parse(known: Layout | undefined, bytes: Buffer, start: number, end: number): unknown {
    return (known && this.readWrapped(known, bytes, start, end)) ?? readJson(bytes, start, end, this.settings.limits);
  }

  private knownWrapper(bytes: Buffer, start: number, end: number): Layout | undefined {
    if (bytes[end - 1] !== CLOSE_BRACE) return undefined;
    for (const layout of this.wrappers) {
      const { opening } = layout;
      if (bytes[start + opening.length] === OPEN_BRACE && startsWithLongBytes(bytes, start, end, opening))
        return layout;
    }
    return undefined;
  }

  /** Undefined on a fault, which is then described by reading the whole message. */
  private readWrapped({ opening, schema }: Layout, bytes: Buffer, start: number, end: number): unknown {
    const { limits } = this.settings;
    try {
      const inside = { ...limits, maxDepth: limits.maxDepth - 1 };
      return { schema, payload: parseJsonBytes(bytes, start + opening.length, end - 1, inside) };
    } catch {
      return undefined;
    }
  }

  private learnWrapper({ schema }: Wrapper, bytes: Buffer, start: number, end: number): Layout | undefined {
    const { maxDepth } = this.settings.limits;
    const at = payloadStart(bytes, start, end, maxDepth);
    if (at < 0 || bytes[at] !== OPEN_BRACE || bytes[end - 1] !== CLOSE_BRACE) return undefined;
    // With more keys after the payload, the schema that counts might be a later one.
    const after = skipValue(bytes, at, end, maxDepth);
    if (after < 0 || skipSpace(bytes, after, end) !== end - 1) return undefined;
    const layout = new Layout(this.settings, undefined, Buffer.from(bytes.subarray(start, at)), schema);
    if (this.wrappers.unshift(layout) > MAX_WRAPPERS) this.wrappers.pop();
    return layout;
  }
}
