import { deserialize, serialize } from 'node:v8';
import { parquetSchema, type SchemaElement, type SchemaTree } from 'hyparquet';
import type { ParquetWriteOptions } from 'hyparquet-writer';
import { UsageError } from '../../../core/errors.js';
import type { Bytes } from '../bytes.js';
import type { Render } from '../reading.js';
import { withRereadable, type Source } from '../source.js';
import {
  isNested,
  MAX_SAMPLE_ROWS,
  textOfValues,
  TypedRow,
  type Row,
  type Table,
  type TableFile,
} from '../tables/rows.js';
import { renderAsCsv } from '../tables/write.js';
import { RowGroups } from './row-groups.js';

const ROWS_BETWEEN_PAUSES = 8192;

/** A struct's fields become columns of their own, with dotted names. Lists and maps stay whole. */
function pathsOf({ element, children, path }: SchemaTree): string[][] {
  const isStruct =
    children.length > 0 && !element.converted_type && !element.logical_type && element.repetition_type !== 'REPEATED';
  return isStruct ? children.flatMap(pathsOf) : [path];
}

/** Objectives take numbers, and Parquet's usual integer is a long one. */
function plain(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (!isNested(value)) return value;
  if (Array.isArray(value)) return value.every((entry) => typeof entry === 'number') ? value : value.map(plain);
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex');
  // A column of maps that was written as a struct has a null for each name that a row lacks.
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, part]) => (part === null || part === undefined ? [] : [[name, plain(part)]])),
  );
}

/** A time of day is stored as a count of some fraction of a second. */
function timeReader({ logical_type: type }: SchemaElement): ((value: unknown) => unknown) | undefined {
  if (type?.type !== 'TIME') return undefined;
  const perMillisecond = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 }[type.unit];
  return (value) =>
    value === null || value === undefined
      ? value
      : new Date(Number(value) / perMillisecond).toISOString().replace(/^.*T|(\.000)?Z$/g, '');
}

/** Its text keeps the types, so that it can be written as Parquet again. */
class ParquetRow extends TypedRow {
  constructor(
    private readonly stored: readonly unknown[],
    values: readonly unknown[],
    line: number,
  ) {
    super(values, line);
  }

  override get original(): string {
    return serialize(this.stored).toString('latin1');
  }
}

async function tableOf(
  file: TableFile,
  groups: RowGroups,
  pace: (share: number) => void | Promise<void>,
): Promise<Table> {
  const { metadata, names } = groups;
  // A struct that is the payload is a map.
  const payload = file.options.fields?.payload ?? file.options.objective?.field;
  const paths = parquetSchema(metadata).children.flatMap((child) =>
    child.element.name === payload ? [child.path] : pathsOf(child),
  );
  const places = paths.map(([name, ...inner]) => ({
    column: names.indexOf(name!),
    inner,
    read: timeReader(metadata.schema.find((element) => element.name === name)!) ?? plain,
  }));
  const valuesOf = (stored: readonly unknown[]): unknown[] =>
    places.map(({ column, inner, read }) =>
      read(inner.reduce((value, name) => (value as Record<string, unknown> | undefined)?.[name], stored[column])),
    );
  const rowAt = (columns: readonly ArrayLike<unknown>[], at: number, line: number): Row => {
    const stored = columns.map((column) => column[at]);
    return new ParquetRow(stored, valuesOf(stored), line);
  };

  const filled = [...metadata.row_groups.keys()].filter((index) => metadata.row_groups[index]!.num_rows > 0);
  const ahead: ArrayLike<unknown>[][] = [];
  const sample: Row[] = [];
  while (ahead.length < filled.length && sample.length < MAX_SAMPLE_ROWS) {
    const group = await groups.read(filled[ahead.length]!);
    ahead.push(group);
    for (let at = 0; at < group[0]!.length && sample.length < MAX_SAMPLE_ROWS; at++)
      sample.push(rowAt(group, at, sample.length + 1));
  }

  const columns = paths.map((path) => path.join('.'));
  const render: Render = async (texts, path = '') => {
    const rows = texts.map((text) => deserialize(Buffer.from(text, 'latin1')) as unknown[]);
    if (/\.(parquet|pq)$/i.test(path)) {
      const { parquetWriteBuffer } = await import('hyparquet-writer');
      const columnData = names.map((name, at) => ({ name, data: rows.map((row) => row[at]) }));
      try {
        return new Uint8Array(
          parquetWriteBuffer({ columnData, schema: metadata.schema as ParquetWriteOptions['schema'] }),
        );
      } catch (error) {
        file.note(`the input's columns cannot be written as Parquet: ${(error as Error).message}`);
      }
    }
    return renderAsCsv(file, columns)(
      rows.map((row) => textOfValues(valuesOf(row))),
      path,
    );
  };
  return {
    columns,
    hasHeader: true,
    pointIsUsual: true,
    hasNulls: true,
    sample,
    render,
    async eachRow(visit) {
      let line = 0;
      for (const index of filled) {
        const group = ahead.shift() ?? (await groups.read(index));
        for (let at = 0; at < group[0]!.length; at++) {
          visit(rowAt(group, at, ++line));
          if (line % ROWS_BETWEEN_PAUSES === 0) await pace(line / Number(metadata.num_rows));
        }
      }
    },
  };
}

/** The index is at a Parquet file's end, so a pipe is copied for as long as `use` runs. */
export function withParquet<Result>(
  file: TableFile & { readonly source: Source; readonly bytes: Bytes },
  use: (table: Table) => Promise<Result>,
): Promise<Result> {
  const { name, source, bytes } = file;
  if (bytes.isGzipped) throw new UsageError(`${name} is a Parquet file inside gzip; pipe it in through zcat`);
  return withRereadable({ name, size: source.size, slice: source.slice, open: () => bytes.chunks }, async (whole) =>
    use(await tableOf(file, await RowGroups.open(whole), (share) => bytes.pace(share * whole.size!))),
  );
}
