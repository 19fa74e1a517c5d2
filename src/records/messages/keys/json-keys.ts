import { mayShowDecimal } from '../connect/base64-names.js';
import { decimalsOf, type Described } from '../connect/schema-decimals.js';
import { bringsSchema, isWrapper, payloadStart } from '../connect/wrapper.js';
import type { FormatSettings, KeyPaths } from '../format.js';
import { ASCII } from '../json/ascii.js';
import { readJson } from '../json/read.js';
import { skipColon, skipName, skipSpace } from '../json/skip.js';
import { startsWithLongBytes } from '../text-cache.js';
import { KeyColumns } from './key-columns.js';

const { COMMA, OPEN_BRACE, QUOTE } = ASCII;
const MAX_COLUMNS = 32;

/** A topic's keys differ only in their columns' values. */
interface KeyShape {
  /** The bytes before each value, and after the last. */
  readonly between: readonly Buffer[];
  readonly columns: KeyColumns;
  /** For each column, whether its text may be a decimal in base64. */
  readonly doubted: readonly boolean[];
}

/** The names of a flat object's fields, and where their values start. Undefined for any other object. */
function columnsAt(bytes: Buffer, at: number, end: number): [name: string, start: number][] | undefined {
  const columns: [string, number][] = [];
  do {
    const quote = skipSpace(bytes, at + 1, end);
    const nameEnd = bytes[quote] === QUOTE ? skipName(bytes, quote, end) : -1;
    const start = nameEnd < 0 ? -1 : skipColon(bytes, nameEnd, end);
    if (start < 0 || (at = skipName(bytes, start, end)) < 0) return undefined;
    if (columns.push([bytes.toString('utf8', quote + 1, nameEnd - 1), start]) > MAX_COLUMNS) return undefined;
    at = skipSpace(bytes, at, end);
  } while (at < end && bytes[at] === COMMA);
  return columns;
}

/** Reads JSON keys. It learns the shape of each that it reads in full, and tests others of that shape on their bytes. */
export class JsonKeys implements KeyPaths {
  private shape: KeyShape | undefined;

  constructor(
    private readonly settings: FormatSettings,
    private readonly described?: Described,
  ) {}

  passes(bytes: Buffer, at: number, end: number): boolean {
    const { shape } = this;
    return shape !== undefined && fits(shape, bytes, at, end) && shape.columns.passes(this.settings.watched);
  }

  read(bytes: Buffer, start: number, end: number): unknown {
    const key = readJson(bytes, start, end, this.settings.limits);
    if (!this.shape || !fits(this.shape, bytes, start, end)) {
      this.shape = this.shapeOf(key, bytes, start, end) ?? this.shape;
    }
    return this.settings.decimals.read(key, this.described);
  }

  private shapeOf(key: unknown, bytes: Buffer, start: number, end: number): KeyShape | undefined {
    const isWrapped = isWrapper(key);
    if (this.described?.decimals ?? (isWrapped && decimalsOf(key.schema))) return undefined;
    const at = isWrapped ? payloadStart(bytes, start, end, this.settings.limits.maxDepth) : start;
    const isRecord = bytes[at] === OPEN_BRACE;
    const found = at < 0 ? undefined : isRecord ? columnsAt(bytes, at, end) : [['', at] as const];
    if (!found) return undefined;
    const { decimals, mapping } = this.settings;
    const forms = found.map(([name]) => decimals.formOf(name || mapping.id.text));
    const isTyped = this.described !== undefined || bringsSchema(key);
    if (!isTyped && forms.some((form) => typeof form === 'number')) return undefined;

    const between: Buffer[] = [];
    let from = start;
    for (const [, value] of found) {
      between.push(Buffer.from(bytes.subarray(from, value)));
      if ((from = skipName(bytes, value, end)) < 0) return undefined;
    }
    const closing = Buffer.from(bytes.subarray(from, end));
    if (!/^[\s}]*$/.test(closing.toString('latin1'))) return undefined;
    const columns = KeyColumns.of(isRecord ? found.map(([name]) => name) : undefined, isWrapped, this.settings.idField);
    return (
      columns && {
        between: [...between, closing],
        columns,
        doubted: forms.map((form) => !isTyped && form === undefined),
      }
    );
  }
}

/** Sets the shape's columns on the way. */
function fits({ between, columns, doubted }: KeyShape, bytes: Buffer, at: number, end: number): boolean {
  for (let index = 0; startsWithLongBytes(bytes, at, end, between[index]!); index++) {
    const start = at + between[index]!.length;
    if (index === between.length - 1) return start === end;
    if (start >= end || (at = skipName(bytes, start, end)) < 0) break;
    const quotes = bytes[start] === QUOTE ? 1 : 0;
    if (quotes === 1 && doubted[index] && mayShowDecimal(bytes, start + 1, at - 1)) break;
    columns.set(index, bytes, start + quotes, at - quotes, quotes === 1);
  }
  return false;
}
