import { describeValue, RecordError } from '../../../core/errors.js';
import { holdsNames, type PayloadKind } from '../../../core/payload-kind.js';
import { itemizationOf } from '../../../objectives/itemized.js';
import { parseJson } from '../../messages/json/parse.js';
import { AmbiguityError, looksNumeric, type NumberReader } from '../numbers.js';
import { takesAmounts } from '../reading.js';
import type { TableFile } from '../tables/rows.js';
import { expandRange, isNullWord, mayBeLiteral, parseLiteral, splitPrinted } from './literals.js';
import { type Fallback, fallbackFor } from './separators.js';

type Context = Omit<TableFile, 'name'>;

/** The payloads that are a run of numbers. */
export const NUMERIC_KINDS: readonly PayloadKind[] = ['vector', 'point'];

/** Brackets around words alone, as in NumPy's [1. 2.] and PostgreSQL's {a,b}. */
const WRAPPED = /^[[{][^[\]{}]*[\]}]$/;
/** PostgreSQL prints these before an array that does not count from 1. */
const ARRAY_BOUNDS = /^\[-?\d+:-?\d+\]=(?=\{)/;
const AMOUNT = / ?[:=] ?\d+(\.\d+)?$/;

/** Undefined if the cell is neither JSON nor a list with quotes, tuples or types in it. */
function parseBracketed(cell: string): unknown {
  try {
    if (/^(\[\s*[^\s']|\{\s*["}])/.test(cell)) return parseJson(cell);
  } catch (error) {
    if (!(error instanceof RecordError) || error.code !== 'invalid-json') throw error;
  }
  return WRAPPED.test(cell) && !/["'(]|\b(True|False)\b/.test(cell) ? undefined : parseLiteral(cell);
}

export function splitList(text: string, separator: string | undefined): string[] {
  if (separator === undefined || separator === 'none') return text === '' ? [] : [text];
  return (separator === ' ' ? text.split(/\s+/) : text.split(separator).map((part) => part.trim())).filter(Boolean);
}

/** `bolt:4` may be four bolts, or line 4 of a file. The objective's own list of items tells which. */
function holdsAmounts({ options: { objective, cells }, note }: Context, sample: readonly string[]): boolean {
  const entries = sample.flatMap((cell) => cell.split(/[|;,]/)).map((entry) => entry.trim());
  if (!objective || entries.length === 0 || !entries.every((entry) => AMOUNT.test(entry))) return false;
  if (cells) return cells === 'amounts';
  const listed = new Set(itemizationOf(objective)?.listed);
  if (entries.some((entry) => listed.has(entry))) return false;
  if (
    (objective.settings?.needs ?? objective.settings?.wanted) !== undefined &&
    entries.some((entry) => listed.has(entry.replace(AMOUNT, '')))
  )
    return true;
  if (takesAmounts(objective))
    note(`${describeValue(entries[0])} is read as an item's name; --cells amounts reads a name and an amount`);
  return false;
}

/** Reads a payload that sits in one cell. */
export class CellReader {
  private readonly given: string | undefined;
  private readonly fallback: Fallback;
  private readonly isFromR: boolean;
  private readonly holdsAmounts: boolean;
  private firstSeparator: string | undefined;

  constructor(
    private readonly kind: PayloadKind,
    private readonly reading: Context,
    private readonly numbers: NumberReader,
    sample: readonly string[] = [],
    isLong = false,
  ) {
    this.given = reading.options.listSeparator;
    this.isFromR = sample.some((cell) => /^c\(.*\)$/s.test(cell));
    const plain = sample.filter((cell) => cell !== '' && !/^[[{]/.test(cell) && !mayBeLiteral(cell));
    this.holdsAmounts = kind === 'items' && holdsAmounts(reading, plain);
    this.fallback = fallbackFor(plain, isLong, reading.options.idsRepeat);
  }

  read(written: string): unknown {
    const { kind } = this;
    const cell = written.startsWith('[') ? written.replace(ARRAY_BOUNDS, '') : written;
    const isNames = holdsNames(kind);
    if (isNames && this.given === 'none') return splitList(cell, undefined);
    const parsed = this.readLiteral(cell);
    if (parsed !== undefined) return isNames && typeof parsed !== 'object' ? [parsed] : parsed;
    const isWrapped = WRAPPED.test(cell);
    const text = isWrapped ? cell.slice(1, -1).trim() : cell;
    if (NUMERIC_KINDS.includes(kind) || (kind === 'features' && !/[:=]/.test(text))) return this.readNumbers(text);
    if (kind === 'interval') return splitList(text, /[|;/]/.exec(text)?.[0] ?? ',').map((end) => this.guess(end));
    const isKnown = isNames || kind === 'features';
    if (!isKnown && !isWrapped && !/[|;]/.test(text) && this.given === undefined) return this.guess(text);
    const names = isWrapped ? this.readWrapped(text, cell.startsWith('[')) : this.readNames(text, this.fallback);
    if (kind === 'features' || this.holdsAmounts) return Object.fromEntries(names.map((pair) => this.readPair(pair)));
    return isKnown || !names.every(looksNumeric) ? names : names.map((name) => this.guess(name));
  }

  private readLiteral(cell: string): unknown {
    // R's console prints [1] "a" "b".
    if (/^\[1\] ["\d]/.test(cell)) return parseLiteral(`[${cell.replace(/^\s*\[\d+\] /gm, ' ')}]`);
    const parsed = mayBeLiteral(cell) ? parseBracketed(cell) : this.isFromR ? expandRange(cell) : undefined;
    if (parsed !== undefined) return parsed;
    if (/^(\[\s*["']|\{\s*"|c\(")/.test(cell) || (/^\[[^\]]*,/.test(cell) && !/[\])]/.test(cell))) {
      throw new RecordError('invalid-row', `expected a JSON list or object, not ${describeValue(cell)}`);
    }
    return undefined;
  }

  private guess(text: string): unknown {
    const isCode = /^0\d|\d{16}$/.test(text) && /^\d+$/.test(text);
    return looksNumeric(text) && !isCode ? this.numbers.read(text) : text;
  }

  private readPair(pair: string): [string, number] {
    const mark = Math.max(pair.lastIndexOf(':'), pair.lastIndexOf('='));
    if (mark < 1) throw new RecordError('invalid-row', `expected name:number, not ${describeValue(pair)}`);
    return [pair.slice(0, mark).trim(), this.numbers.read(pair.slice(mark + 1).trim())];
  }

  private readNumbers(text: string): number[] {
    const commaSeparates = /,\s/.test(text) || (text.includes(',') && !/\s/.test(text) && !this.numbers.usesComma);
    const separator = this.given ?? /[|;]/.exec(text)?.[0] ?? (commaSeparates ? ',' : ' ');
    // A gap would shift every later entry, so it is refused rather than dropped.
    const parts = separator === ' ' || text === '' ? splitList(text, ' ') : text.split(separator);
    if (parts.at(-1) === '') parts.pop();
    return parts.map((part) => this.numbers.read(part.trim()));
  }

  private readWrapped(text: string, isSquare: boolean): string[] {
    const listed = this.readNames(text, { separator: ',' }).filter((name) => !isNullWord(name));
    if (!isSquare) return listed;
    // One null turns a list of whole numbers into floats.
    const names = listed.flatMap(splitPrinted).filter((name) => !isNullWord(name));
    return names.map((name) => name.replace(/^(\d+)\.0*$/, '$1'));
  }

  private readNames(text: string, fallback: Fallback): string[] {
    if (this.given !== undefined) return splitList(text, this.given);
    const [hasBar, hasSemicolon] = [text.includes('|'), text.includes(';')];
    if (hasBar && hasSemicolon) {
      throw new AmbiguityError(
        `${describeValue(text)} holds both | and ;, so choose one or none with --list-separator`,
      );
    }
    if (!hasBar && !hasSemicolon) {
      if (fallback.note) this.reading.note(fallback.note);
      return splitList(text, fallback.separator);
    }
    const separator = hasBar ? '|' : ';';
    this.firstSeparator ??= separator;
    if (separator !== this.firstSeparator)
      this.reading.note('lists are split at both | and ;. --list-separator picks one');
    return splitList(text, separator);
  }
}
