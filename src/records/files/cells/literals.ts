import { RECORD_LIMITS } from '../../fields/limits.js';
import { AmbiguityError } from '../numbers.js';

// Values as Python, NumPy, R and PostgreSQL print them.

const CLOSERS: Record<string, string> = { '[': ']', '(': ')', '{': '}' };

/** These only say what type their argument has. */
const WRAPPER = String.raw`(?:(?:np|numpy|torch)\.)?(?:frozenset|set|tuple|array|tensor|Index|Counter|dict_keys|Decimal|str_|(?:float|u?int)\d*)`;
const LIST_START = new RegExp(String.raw`^(?:[[{(]|(?:${WRAPPER}|c|list|character|integer|numeric)\(|ARRAY\[)`);
const OPENER = new RegExp(String.raw`(${WRAPPER}(?=\()|(?:c|list)(?=\()|ARRAY(?=\[))?([[{(])`, 'y');
const R_EMPTY = /(?:character|integer|numeric)\(0\)/y;
const STRING = /[ub]?(?:'([^'\\]*(?:\\.[^'\\]*)*)'|"([^"\\]*(?:\\.[^"\\]*)*)")/sy;
const BARE = /[^,()[\]{}]*(?:\([^()]*\)[^,()[\]{}]*)*/y;
const KEYWORD = /(?:dtype|shape|device|requires_grad)=(?:\([^()]*\)|[^,)]+)/y;
const NUMBER_KEY = /-?\d+(?=: )/y;
const SPACE = /\s*/y;
const NUMBER = /^[+-]?(?:(?:0|[1-9]\d{0,14})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r' };
const MAX_RANGE = 1_000_000;

/** Without quotes, these stand for no value in any list. R's NA does only in R's own lists. */
export const isNullWord = (word: string): boolean => /^(None|nan|NaN|NULL|null|<NA>|NaT|np\.nan)$/.test(word);

export const mayBeLiteral = (cell: string): boolean => LIST_START.test(cell) && /[\]})]$/.test(cell);

class NotLiteral extends Error {}

function unescape(text: string): string {
  return text.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|U00(?:0[\da-f]|10)[\da-f]{4}|.)/gs, (_, code: string) =>
    code.length > 1 ? String.fromCodePoint(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
}

/** NumPy puts only spaces between numbers, and leaves out the middle of a long array. */
export function splitPrinted(text: string): string[] {
  const words = text.split(/\s+/);
  const isPrinted = words.every((word) => word === '...' || isNullWord(word) || /^[+-]?\.?\d[\d.e+-]*$/.test(word));
  if (isPrinted && words.includes('...')) {
    throw new AmbiguityError('the list was cut short with "..." when it was printed; write it with tolist()');
  }
  return isPrinted ? words : [text];
}

/** The numbers that R writes as `3:6`, or undefined for other text. */
export function expandRange(text: string): number[] | undefined {
  const [, from, to] = /^(-?\d{1,9}):(-?\d{1,9})$/.exec(text)?.map(Number) ?? [];
  if (from === undefined || to === undefined || Math.abs(to - from) >= MAX_RANGE) return undefined;
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => from + Math.sign(to - from) * step);
}

class Parser {
  private at = 0;
  private levels = 0;

  constructor(private readonly text: string) {}

  whole(): unknown {
    const [value] = this.values('', 0);
    if (this.at < this.text.length) throw new NotLiteral();
    return value;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private skip(mark: string): boolean {
    this.match(SPACE);
    if (this.text[this.at] !== mark) return false;
    this.at++;
    this.match(SPACE);
    return true;
  }

  /** One value, or the several that a run of bare numbers holds. `within` is what opened the list around it. */
  private values(within: string, depth: number): unknown[] {
    const string = this.match(STRING);
    if (string) return [unescape(string[1] ?? string[2]!)];
    if (this.match(R_EMPTY)) return [[]];
    const opener = this.match(OPENER);
    if (opener) return [this.bracketed(opener[1] ?? '', opener[2]!, depth)];
    if (this.match(KEYWORD)) return [];
    const key = within === '{' && this.match(NUMBER_KEY);
    const bare = key ? key[0] : this.match(BARE)![0].trim();
    if (bare === '' || /^["']/.test(bare)) throw new NotLiteral();
    if (within === 'c(')
      return (
        expandRange(bare) ?? [/^NA(_\w+_)?$/.test(bare) ? null : this.word(bare.replace(/(?<=^\d+)L$/, ''), within)]
      );
    return splitPrinted(bare).map((word) => this.word(word, within));
  }

  private word(word: string, within: string): unknown {
    if (isNullWord(word)) return null;
    if (/^(True|False|TRUE|FALSE|np\.(True|False)_)$/.test(word)) return word.includes('T');
    if (NUMBER.test(word)) return Number(word);
    // Words in round brackets are a name, such as "(no brand)", and not a tuple.
    if (within.endsWith('(') && !/^-?\d+$/.test(word)) throw new NotLiteral();
    return word;
  }

  private bracketed(name: string, opener: string, depth: number): unknown {
    if (++this.levels > RECORD_LIMITS.maxDepth) throw new NotLiteral();
    const isWrapper = !['', 'c', 'list', 'ARRAY'].includes(name);
    const within = name === 'c' || name === 'list' ? 'c(' : opener;
    const inner = isWrapper ? depth : depth + 1;
    const entries: unknown[] = [];
    const pairs: [string, unknown][] = [];
    let hasComma = false;
    while (!this.skip(CLOSERS[opener]!)) {
      const values = this.values(within, inner);
      if (opener === '{' && this.skip(':')) pairs.push([String(values[0]), this.values('[', inner)[0]]);
      else for (const value of values) entries.push(value);
      hasComma = this.skip(',') || hasComma;
    }
    this.levels--;
    if (pairs.length > 0 && entries.length > 0) throw new NotLiteral();
    if (pairs.length > 0) return Object.fromEntries(pairs);
    if (isWrapper) return entries.length === 1 ? entries[0] : entries;
    if (within === '(' && entries.length > 0 && !hasComma) throw new NotLiteral();
    // Python prints the same set in any order.
    return opener === '{' && depth > 0 ? entries.sort() : entries;
  }
}

/** The list or the map that a cell spells, with null for each missing value. Undefined if it spells none. */
export function parseLiteral(cell: string): unknown {
  try {
    return new Parser(cell).whole();
  } catch (error) {
    if (error instanceof NotLiteral) return undefined;
    throw error;
  }
}
