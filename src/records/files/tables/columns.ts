import { describeValue, UsageError } from '../../../core/errors.js';
import { foldName } from '../../fields/field-path.js';
import { MissingFieldError } from '../errors.js';
import { RESHAPE } from '../foreign.js';
import { likelyName } from '../names.js';
import type { Table } from './rows.js';

const MAX_LISTED_COLUMNS = 30;
const OTHER_FORMATS = `if it is not a table, give --format baskets, snap, gset, orlib-scp or orlib-rail, or ${RESHAPE}`;

function listColumns(columns: readonly string[]): string {
  const names = columns.map(describeValue);
  if (names.length <= MAX_LISTED_COLUMNS) return names.join(', ');
  return `${names.slice(0, MAX_LISTED_COLUMNS - 3).join(', ')}, …, ${names.slice(-3).join(', ')} (${names.length} in all)`;
}

export class ColumnFinder {
  constructor(
    private readonly fileName: string,
    private readonly table: Table,
  ) {}

  /** By its name, whatever the letter case and spaces. */
  named(name: string): number | undefined {
    const { columns } = this.table;
    const where = (test: (column: string) => boolean): number[] =>
      [...columns.keys()].filter((at) => test(columns[at]!));
    const exact = where((column) => column === name);
    const [match, rival] = exact.length > 0 ? exact : where((column) => foldName(column) === foldName(name));
    if (rival === undefined) return match;
    throw new UsageError(
      `${this.fileName}: columns ${match! + 1} and ${rival + 1} are both named ${describeValue(name)}; ` +
        'choose one by its number, with --id, --weight, --payload or --group-by',
    );
  }

  /** By its name, or by its position from 1. */
  find(name: string): number | undefined {
    const position = /^[1-9]\d*$/.test(name) ? Number(name) : Infinity;
    return this.named(name) ?? (position <= this.table.columns.length ? position - 1 : undefined);
  }

  require(name: string, advice: string): number {
    const index = this.find(name);
    if (index === undefined) throw this.missing(name, advice);
    return index;
  }

  /** One name, or a list of names, ranges (`a..b`) and prefixes (`a*`). */
  select(selection: string, advice: string): number[] {
    const whole = this.find(selection);
    if (whole !== undefined) return [whole];
    return selection.split(',').flatMap((part) => {
      const name = part.trim();
      const [from = '', to] = this.named(name) === undefined ? name.split('..') : [name];
      if (to !== undefined) {
        const [first, last] = [this.require(from.trim(), advice), this.require(to.trim(), advice)];
        return Array.from({ length: Math.abs(last - first) + 1 }, (_, step) => first + Math.sign(last - first) * step);
      }
      const prefix = foldName(name.slice(0, -1).replace(/[\s_-]+$/, ''));
      const { columns } = this.table;
      const matches = [...columns.keys()].filter(
        (at) => name.endsWith('*') && foldName(columns[at]!).startsWith(prefix),
      );
      return matches.length > 0 ? matches : this.require(name, advice);
    });
  }

  missing(name: string, advice: string): UsageError {
    const { columns, hasHeader } = this.table;
    const near = hasHeader ? likelyName(name, columns) : undefined;
    const found = hasHeader
      ? `its columns are ${listColumns(columns)}`
      : `it has no header, and its columns go by number`;
    const hints = [near && `did you mean ${describeValue(near)}?`, advice, columns.length <= 3 && OTHER_FORMATS];
    const lines = [`${this.fileName} has no column ${describeValue(name)}; ${found}`, ...hints.filter(Boolean)];
    return new MissingFieldError(lines.join('\n  '));
  }
}
