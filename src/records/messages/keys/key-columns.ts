import { ELEMENT_LIMITS } from '../../../core/element.js';
import { tryOut } from '../../../core/errors.js';
import { passesId } from '../element-bytes.js';
import { ASCII } from '../json/ascii.js';
import type { IdWatch } from '../watched-ids.js';
import { type IdField, idInKey, inIdOrder } from './key-id.js';

const { CLOSE_BRACE, QUOTE } = ASCII;
/** A value's quotes, and the closing brace. */
const PUNCTUATION = 3;

interface Column {
  bytes: Buffer;
  start: number;
  end: number;
  isText: boolean;
}

// Spelling an id never yields, so all keys can share this.
const spelled = Buffer.alloc(ELEMENT_LIMITS.nameLength);

/** Spells the id of each key of one shape from the bytes of its columns, as `idInKey` would from their values. */
export class KeyColumns {
  private readonly columns: Column[];
  /** The column that is the id, if one is. */
  private readonly only: Column | undefined;
  private readonly members: { readonly opening: Buffer; readonly column: Column }[];

  /** Undefined if such a key has no id, or may be a decimal. With no names, the key is one bare value. */
  static of(names: readonly string[] | undefined, isWrapped: boolean, field: IdField): KeyColumns | undefined {
    if (names && (new Set(names).size < names.length || inIdOrder(names).join() === 'scale,value')) return undefined;
    // With its position in each column, the id of a key says which column is taken.
    const payload = names ? Object.fromEntries(names.map((name, index) => [name, index])) : 0;
    return tryOut(() => new KeyColumns(names ?? [''], idInKey(isWrapped ? { schema: null, payload } : payload, field)));
  }

  private constructor(names: readonly string[], taken: unknown) {
    this.columns = names.map(() => ({ bytes: spelled, start: 0, end: 0, isText: false }));
    this.only = typeof taken === 'number' ? this.columns[taken] : undefined;
    this.members = inIdOrder(names).map((name, index) => ({
      opening: Buffer.from(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`),
      column: this.columns[names.indexOf(name)]!,
    }));
  }

  /** The bytes are a whole number's digits, or UTF-8 text that needs no escape in JSON. */
  set(index: number, bytes: Buffer, start: number, end: number, isText: boolean): void {
    const column = this.columns[index]!;
    column.bytes = bytes;
    column.start = start;
    column.end = end;
    column.isText = isText;
  }

  /** True only if the id is valid and not watched. */
  passes(watched: IdWatch | undefined): boolean {
    const { only } = this;
    if (only) return passesId(only.bytes, only.start, only.end, watched);
    let length = 0;
    for (const { opening, column } of this.members) {
      const { bytes, start, end, isText } = column;
      if (length + opening.length + (end - start) + PUNCTUATION > spelled.length) return false;
      for (let at = 0; at < opening.length; at++) spelled[length++] = opening[at]!;
      if (isText) spelled[length++] = QUOTE;
      for (let at = start; at < end; at++) spelled[length++] = bytes[at]!;
      if (isText) spelled[length++] = QUOTE;
    }
    spelled[length++] = CLOSE_BRACE;
    return passesId(spelled, 0, length, watched);
  }
}
