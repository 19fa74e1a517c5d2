import { describeValue, RecordError } from '../../core/errors.js';
import type { DecimalMark } from './options.js';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const WHOLE = /^\d{1,15}$/;

const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|BRL|MXN|kr\.?|zł|Kč|円|元`;
const MONEY = new RegExp(String.raw`^(-?)(?:(${CURRENCY}) ?(.+)|(.+?) ?(${CURRENCY}))$`, 'u');
/** Before a number, these signs go with a decimal point. */
const POINT_CURRENCIES = /^(US\$|[$£¥￥₹])$/;
const MAX_MONEY_LENGTH = 60;

/** Digits in threes (or in the Indian way), with the other mark, spaces or apostrophes between them. */
const GROUPED: Record<DecimalMark, RegExp> = {
  point: /^[+-]?[1-9]\d{0,2}(?:([, '’])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3})*(,\d*)?$/,
};

/** NaN unless `text` is a number with this decimal mark. */
function parseWith(mark: DecimalMark, text: string): number {
  if (GROUPED[mark].test(text)) {
    return Number(mark === 'point' ? text.replace(/[, '’]/g, '') : text.replace(/[. '’]/g, '').replace(',', '.'));
  }
  if (mark === 'comma' && text.includes('.')) return NaN;
  const plain = mark === 'comma' ? text.replace(',', '.') : text;
  return PLAIN.test(plain) ? Number(plain) : NaN;
}

// Folds full-width digits and no-break spaces, and leaves out what would fold to other digits, such as ² and ½.
const tidy = (text: string): string =>
  text.replace(/[\uff0b-\uff19\u00a0\u2009\u202f]/g, (wide) => wide.normalize('NFKC')).replace('−', '-');

export function looksNumeric(text: string): boolean {
  return !Number.isNaN(parseWith('point', tidy(text))) || !Number.isNaN(parseWith('comma', tidy(text)));
}

function asMoney(written: string): { sign: string; amount: string; signLeads: boolean } | undefined {
  const [, minus, before, first, second, after] =
    (written.length <= MAX_MONEY_LENGTH && MONEY.exec(tidy(written))) || [];
  const amount = `${minus}${first ?? second}`.trim();
  return looksNumeric(amount) ? { sign: before ?? after!, amount, signLeads: before !== undefined } : undefined;
}

export const looksLikeMoney = (text: string): boolean => asMoney(text) !== undefined;

/** Reads numbers as people write them. For one like 1,234 it goes by the decimal mark that the file's others show. */
export class NumberReader {
  private readonly seen = new Set<DecimalMark>();
  private currency: string | undefined;

  /** `pointIsUsual` lets 1.234 be a fraction with no evidence, as it is wherever semicolons do not separate cells. */
  constructor(
    private readonly given: DecimalMark | undefined,
    private readonly pointIsUsual = true,
  ) {}

  get usesComma(): boolean {
    return this.given === undefined ? this.seen.has('comma') : this.given === 'comma';
  }

  read(written: string): number {
    if (WHOLE.test(written)) return Number(written);
    const text = tidy(written);
    return this.settle(written, text, this.pointIsUsual && text.includes('.'));
  }

  /** Like `read`, but no place on Earth is at thousands of degrees, so 52.375 and 52,375 are both fractions. */
  readDegrees(written: string): number {
    return /^[+-]?\d{1,3}[.,]\d{3}$/.test(tidy(written)) ? Number(tidy(written).replace(',', '.')) : this.read(written);
  }

  /** Like `read`, but the number may have a currency's sign, which must be the same throughout. */
  readMoney(written: string): number {
    const money = /^\d.*\d$|^\d$/.test(written) ? undefined : asMoney(written);
    if (!money) return this.read(written);
    if (money.sign !== (this.currency ??= money.sign)) {
      throw new AmbiguityError(`${describeValue(written)} is not in ${this.currency}, as others are; use one currency`);
    }
    return this.settle(written, money.amount, money.signLeads && POINT_CURRENCIES.test(money.sign));
  }

  private settle(written: string, text: string, pointIsLikely: boolean): number {
    const point = this.given === 'comma' ? NaN : parseWith('point', text);
    const comma = this.given === 'point' ? NaN : parseWith('comma', text);
    if (Number.isNaN(point) && Number.isNaN(comma)) {
      const expected = this.given && looksNumeric(text) ? `a number with a decimal ${this.given}` : 'a number';
      throw new RecordError(
        'invalid-row',
        `expected ${expected}, not ${written ? describeValue(written) : 'an empty cell'}`,
      );
    }
    if (point === comma) return point;
    if (Number.isNaN(point) || Number.isNaN(comma)) {
      this.seen.add(Number.isNaN(point) ? 'comma' : 'point');
      return Number.isNaN(point) ? comma : point;
    }
    if (this.seen.size === 1) return this.seen.has('point') ? point : comma;
    if (this.seen.size === 0 && pointIsLikely) return point;
    throw new AmbiguityError(
      `${describeValue(written)} is ${point} with a decimal point and ${comma} with a decimal comma; ` +
        'choose with --decimal point or --decimal comma',
    );
  }
}

/** The record may be sound, so skipping it would lose data: only a flag can settle it. */
export class AmbiguityError extends RecordError {
  constructor(message: string) {
    super('invalid-row', message);
  }
}
