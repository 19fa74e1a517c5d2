import { describeValue, UsageError } from '../../../core/errors.js';
import { foldName } from '../../fields/field-path.js';
import { likelyName } from '../names.js';
import { looksNumeric } from '../numbers.js';
import type { Reading } from '../reading.js';
import type { Table } from './rows.js';

const MAX_LISTED_COLUMNS = 30;
const OTHER_FORMATS = 'if it is not a table, give --format baskets, snap, gset, orlib-scp or orlib-rail';

/** The positions of an element's parts in a row. With no id, rows are numbered. */
export interface Columns {
  id: number | undefined;
  weight: number | undefined;
  group: number | undefined;
  payload: number[];
}

function listColumns(columns: readonly string[]): string {
  const names = columns.map(describeValue);
  if (names.length <= MAX_LISTED_COLUMNS) return names.join(', ');
  return `${names.slice(0, MAX_LISTED_COLUMNS - 3).join(', ')}, …, ${names.slice(-3).join(', ')} (${names.length} in all)`;
}

/** The longest run of names that differ only in a number, such as x0 … x63, in the order of those numbers. */
function numberedRun(columns: readonly string[], free: readonly number[]): number[] {
  const runs = new Map<string, [number, number][]>();
  for (const index of free) {
    const match = /^(\D*)(\d+)(\D*)$/.exec(foldName(columns[index]!));
    if (!match) continue;
    const stem = `${match[1]}#${match[3]}`;
    if (!runs.has(stem)) runs.set(stem, []);
    runs.get(stem)!.push([Number(match[2]), index]);
  }
  const [run, rival] = [...runs.values()].filter(({ length }) => length > 1);
  return run && !rival ? run.sort(([a], [b]) => a - b).map(([, index]) => index) : [];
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
    return new UsageError(lines.join('\n  '));
  }
}

/** The columns of a payload that nothing names, if the table leaves no doubt. */
function spannedColumns(reading: Reading, table: Table, free: number[], isRestPayload: boolean): number[] {
  const { objective, format } = reading.options;
  if (objective.field !== 'vector' && objective.field !== 'features') return format === 'arff' ? free : [];
  const holdsNumbers = (index: number): boolean =>
    table.sample.length === 0 || table.sample.some(({ cells }) => looksNumeric(cells[index] ?? ''));
  const numeric = free.filter((index) => table.columns[index] !== '' && holdsNumbers(index));
  const run = numberedRun(table.columns, numeric);
  return run.length > 0 || !isRestPayload ? run : numeric;
}

export function findColumns(reading: Reading, table: Table): Columns {
  const { objective, fields = {}, numberRows, isBarePayload } = reading.options;
  const finder = new ColumnFinder(reading.text.name, table);
  const part = (given: string | undefined, name: string, flag: string): number | undefined =>
    given === undefined ? finder.named(name) : finder.require(given, `name the ${name}'s column with ${flag}`);

  const advice = `name the column of the ${objective.field} with --payload, or several as "x,y" or "first..last"`;
  const named = finder.named(objective.field);
  let payload =
    fields.payload === undefined ? (named === undefined ? [] : [named]) : finder.select(fields.payload, advice);
  const id = part(numberRows ? undefined : fields.id, 'id', '--id');
  const weight = part(fields.weight, 'weight', '--weight');
  const group = fields.group === undefined ? undefined : part(fields.group, 'group', '--group-by');
  const isFree = (index: number): boolean => index !== id && index !== weight && index !== group;

  if (payload.length > 1) payload = [...new Set(payload)].filter(isFree);
  if (payload.length === 0) {
    const isRestPayload = isBarePayload === true || (id !== undefined && weight !== undefined);
    payload = spannedColumns(reading, table, [...table.columns.keys()].filter(isFree), isRestPayload);
    if (payload.length === 0) throw finder.missing(objective.field, advice);
    const [first, last] = [payload[0]!, payload.at(-1)!].map((index) => describeValue(table.columns[index]));
    reading.note(
      `the ${payload.length} columns from ${first} to ${last} are the ${objective.field}; --payload names others`,
    );
  }
  if (id === undefined && !numberRows) {
    if (payload.length === 1) throw finder.missing('id', "name the id's column with --id, or give --number-rows");
    reading.note('there is no id column, so rows are numbered from 1; --id names one');
  }
  const hasSpare = table.columns.some((name, index) => name !== '' && isFree(index) && !payload.includes(index));
  if (weight === undefined && hasSpare)
    reading.note('there is no weight column, so each row weighs 1; --weight names one');
  return { id: numberRows ? undefined : id, weight, group, payload };
}
