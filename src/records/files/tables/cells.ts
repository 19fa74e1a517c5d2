import { describeValue, RecordError } from '../../../core/errors.js';
import { parseJson } from '../../messages/json/parse.js';
import { AmbiguityError, looksNumeric, type NumberReader } from '../numbers.js';

const PYTHON_STRING = /'((?:[^'\\]|\\.)*)'|"(?:[^"\\]|\\.)*"/g;

/** JSON, or the same with single quotes, as pandas writes a list. Undefined if it is neither. */
function parseBracketed(cell: string): unknown {
  const requote = (whole: string, inner?: string): string =>
    inner === undefined ? whole : `"${inner.replace(/\\.|"/g, (part) => ({ "\\'": "'", '"': '\\"' })[part] ?? part)}"`;
  for (const text of [() => cell, () => cell.replace(PYTHON_STRING, requote)]) {
    try {
      return parseJson(text());
    } catch (error) {
      if (!(error instanceof RecordError) || error.code !== 'invalid-json') throw error;
    }
  }
  return undefined;
}

export function splitList(text: string, separator: string | undefined): string[] {
  if (separator === undefined) return text === '' ? [] : [text];
  return (separator === ' ' ? text.split(/\s+/) : text.split(separator).map((part) => part.trim())).filter(Boolean);
}

/** Reads a payload that sits in one cell. */
export class CellReader {
  /** What separates names in a column that has neither | nor ;. */
  private readonly fallback: string | undefined;
  private firstSeparator: string | undefined;

  constructor(
    private readonly numbers: NumberReader,
    private readonly given: string | undefined,
    sample: readonly string[],
    private readonly note: (text: string) => void,
  ) {
    const plain = sample.filter((cell) => !/^[[{]/.test(cell));
    if (plain.some((cell) => /[|;]/.test(cell))) return;
    if (plain.some((cell) => cell.includes(','))) this.fallback = ',';
    else if (plain.some((cell) => /\s/.test(cell)) && plain.every((cell) => /^[\d\s]*$/.test(cell)))
      this.fallback = ' ';
    else if (plain.some((cell) => /\s/.test(cell))) this.fallback = '';
  }

  /** `field` is the objective's, which tells what the cell should hold. */
  read(field: string, cell: string): unknown {
    const isBracketed = /^[[{]/.test(cell) && /[\]}]$/.test(cell);
    const parsed = isBracketed ? parseBracketed(cell) : undefined;
    if (parsed !== undefined) return parsed;
    if (/^(\[\s*["']|\{\s*")/.test(cell) || (/^\[[^\]]*,/.test(cell) && !cell.includes(']'))) {
      throw new RecordError('invalid-row', `expected a JSON list or object, not ${describeValue(cell)}`);
    }
    // NumPy writes [1. 2.] and PostgreSQL {a,b}.
    const isWrapped = isBracketed && !/[[\]{}]/.test(cell.slice(1, -1));
    const text = isWrapped ? cell.slice(1, -1).trim() : cell;
    if (field === 'vector' || (field === 'features' && !/[:=]/.test(text))) return this.readNumbers(text);
    const isKnown = field === 'items' || field === 'edges' || field === 'features';
    if (!isKnown && !isWrapped && !/[|;]/.test(text) && this.given === undefined) return this.guess(text);
    const names = this.readNames(text, isWrapped);
    if (field === 'features') return Object.fromEntries(names.map((pair) => this.readPair(pair)));
    return isKnown || !names.every(looksNumeric) ? names : names.map((name) => this.guess(name));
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

  private readNames(text: string, isWrapped: boolean): string[] {
    if (this.given !== undefined) return splitList(text, this.given);
    const [separator, rival] = ['|', ';'].filter((mark) => text.includes(mark));
    if (rival) throw new AmbiguityError(`${describeValue(text)} holds both | and ;, so choose with --list-separator`);
    if (separator) {
      this.firstSeparator ??= separator;
      if (separator !== this.firstSeparator) this.note('lists are split at both | and ;. --list-separator picks one');
      return splitList(text, separator);
    }
    if (isWrapped) return splitList(text, ',');
    if (this.fallback === ',') this.note('lists are split at commas; --list-separator names another mark');
    if (this.fallback === '') this.note('each cell is read as one name; --list-separator space splits it at spaces');
    return splitList(text, this.fallback || undefined);
  }
}
