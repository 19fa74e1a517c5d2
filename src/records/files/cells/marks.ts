import { describeValue, RecordError } from '../../../core/errors.js';
import { looksNumeric, type NumberReader } from '../numbers.js';
import { takesAmounts, type Reading } from '../reading.js';

const wordsOf = (text: string): Set<string> => new Set(text.split(' '));

/** A ring is a tick in Japan. Beside another mark for yes, it is that mark left empty. */
const RINGS = wordsOf('○ ◯ 〇');
const TICKS = new Set([...wordsOf('✓ ✔ ☑ ✅ 🗸 √'), ...RINGS]);
const CROSSES = wordsOf('✗ ✘ ✕ ✖ × ❌ ☒');
const YES = wordsOf(
  '1 true t yes y x + * • ● ⬤ ⚫ ■ ◼ ⬛ ◆ ★ on checked present ja j wahr oui vrai si sí sim verdadero 是 да',
);
const NO = wordsOf(
  '0 false f no n - – — − ☐ □ ◻ ⬜ ◦ ⚪ ◇ ☆ off unchecked absent nein nee falsch non faux não falso 否 нет',
);
const MISSING = wordsOf('na n/a #n/a <na> nan null none \\n ? . .. ./. .|.');
const ENDLESS = /^\+?(inf|infinity|∞)$/;
/** Two alleles, as VCF has them. 0 is the reference's. */
const GENOTYPE = /^[\d.][/|][\d.]$/;

// Emoji may come with a selector of their style.
const fold = (cell: string): string => cell.toLowerCase().replace(/[\ufe0e\ufe0f]/g, '');

export type MarkKind = 'yes' | 'no' | 'missing' | 'number' | 'other';

export function kindOfMark(cell: string): MarkKind {
  const word = fold(cell);
  if (word === '' || MISSING.has(word)) return 'missing';
  if (NO.has(word) || /^(0[.,]0+(e\+00)?|[0.][/|][0.])$/.test(word)) return 'no';
  if (YES.has(word) || TICKS.has(word) || CROSSES.has(word) || /^1[.,]0+(e\+00)?$/.test(word) || GENOTYPE.test(word))
    return 'yes';
  return looksNumeric(cell) || ENDLESS.test(word) ? 'number' : 'other';
}

/** Reads the cells of a matrix: how much of its column's item each one gives. */
export class Marks {
  private readonly keepsAmounts: boolean;
  /** The amounts of the words met so far. */
  private readonly known = new Map<string, number>();
  private readonly crossMeansNo: boolean;
  private readonly ringMeansNo: boolean;
  private readonly xMeansNo: boolean;
  private readonly ownMark: string | undefined;
  private hasNotedNumbers = false;
  private lastCell = '';

  /** With `isAsked`, the user has said that the cells are quantities, so no note says so. */
  constructor(
    private readonly reading: Pick<Reading, 'options' | 'note'>,
    private readonly numbers: NumberReader,
    sample: Iterable<string>,
    private readonly isAsked = false,
  ) {
    this.keepsAmounts = takesAmounts(reading.options.objective);
    const cells = [...new Set(sample)];
    const [yes, others] = ['yes', 'other'].map((kind) => cells.filter((cell) => kindOfMark(cell) === kind));
    this.xMeansNo = yes!.some((cell) => TICKS.has(fold(cell)));
    this.ringMeansNo = yes!.map(fold).some((word) => !RINGS.has(word) && !CROSSES.has(word) && word !== 'x');
    this.crossMeansNo = yes!.some((cell) => !CROSSES.has(fold(cell)));
    this.ownMark = yes!.length === 0 && others!.length === 1 ? others![0] : undefined;
  }

  /** 0 if the cell does not cover its column. */
  amountOf(cell: string): number {
    const known = this.known.get((this.lastCell = cell));
    if (known !== undefined) return known;
    const { within, minSimilarity, missing } = this.reading.options;
    if (missing?.includes(cell)) return 0;
    const kind = /^\d\d/.test(cell) && looksNumeric(cell) ? 'number' : kindOfMark(cell);
    let amount: number;
    if (within !== undefined) amount = this.readDistance(cell, kind, within);
    else if (minSimilarity !== undefined) amount = this.readSimilarity(cell, kind, minSimilarity);
    else amount = this.readMark(cell, kind);
    if (kind !== 'number' && kind !== 'other') this.known.set(cell, amount);
    return amount;
  }

  /** The payload of the names whose amount is above 0. */
  payloadOf(names: readonly string[], amountAt: (index: number) => number): unknown {
    const measure = (): number => (ENDLESS.test(fold(this.lastCell)) ? Infinity : this.numbers.read(this.lastCell));
    this.reading.options.onCells?.(names.flatMap((name, index) => (amountAt(index) > 0 ? [[name, measure()]] : [])));
    if (!this.keepsAmounts) return names.filter((_, index) => amountAt(index) > 0);
    const entries = names.map((name, index) => [name, amountAt(index)] as const).filter(([, amount]) => amount > 0);
    return entries.every(([, amount]) => amount === 1) && !this.isAsked
      ? entries.map(([name]) => name)
      : Object.fromEntries(entries);
  }

  private readDistance(cell: string, kind: MarkKind, within: number): number {
    if (ENDLESS.test(fold(cell)) || /^[-–—]$/.test(cell)) return 0;
    if (kind === 'missing')
      return this.noted(0, `${cell ? `the cell ${describeValue(cell)}` : 'an empty cell'} is read as out of reach`);
    const distance = this.numbers.read(cell);
    return distance < 0 ? this.noted(0, 'a negative distance is read as out of reach') : Number(distance <= within);
  }

  private readSimilarity(cell: string, kind: MarkKind, least: number): number {
    if (kind === 'missing' || /^[-–—]$/.test(cell))
      return this.noted(0, `${cell ? `the cell ${describeValue(cell)}` : 'an empty cell'} is read as not similar`);
    return Number(ENDLESS.test(fold(cell)) || this.numbers.read(cell) >= least);
  }

  private readMark(cell: string, kind: MarkKind): number {
    const word = fold(cell);
    if (kind === 'number') return this.readCount(cell);
    if (kind === 'no' || cell === '') return 0;
    if (kind === 'missing') return this.noted(0, `the cell ${describeValue(cell)} is read as no`);
    if (GENOTYPE.test(word)) return this.noted(1, 'a genotype covers its column if either allele is not 0');
    if (CROSSES.has(word) && this.crossMeansNo) return 0;
    if (RINGS.has(word) && this.ringMeansNo && this.reading.options.cells !== 'marks')
      return this.noted(0, `beside another mark, ${describeValue(cell)} is read as no; --cells marks reads it as yes`);
    if (word === 'x' && this.xMeansNo) return this.noted(0, `beside ticks, ${describeValue(cell)} is read as no`);
    if (CROSSES.has(word) || cell === this.ownMark)
      return this.noted(1, `the mark ${describeValue(cell)} is read as yes`);
    if (kind === 'yes' || this.reading.options.cells === 'marks') return 1;
    throw new RecordError(
      'invalid-row',
      `expected a mark for yes or no, not ${describeValue(cell)}; --cells marks reads it as yes, --missing as no, ` +
        "and --cells names reads each cell as an item's name",
    );
  }

  private readCount(cell: string): number {
    const count = this.numbers.read(cell);
    if (count < 0) return this.noted(0, 'a negative number is read as no');
    if (this.hasNotedNumbers || this.isAsked || this.reading.options.cells) return count;
    this.hasNotedNumbers = true;
    const meaning = this.keepsAmounts
      ? 'is read as an amount'
      : 'above 0 is read as yes; --need or --needs counts amounts';
    return this.noted(count, `a number such as ${cell} ${meaning}. For distances or times, give --within`);
  }

  private noted(amount: number, note: string): number {
    this.reading.note(note);
    return amount;
  }
}
