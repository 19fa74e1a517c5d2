import { deserialize, serialize } from 'node:v8';
import { parquetSchema, type SchemaTree } from 'hyparquet';
import { markGeoColumns } from 'hyparquet/src/geoparquet.js';
import { UsageError } from '../../../core/errors.js';
import { holdsNames, payloadKindOf } from '../../../core/payload-kind.js';
import type { Bytes } from '../bytes.js';
import type { Render } from '../reading.js';
import { withRereadable, type Source } from '../source.js';
import {
  INDEX,
  MAX_SAMPLE_ROWS,
  textOfValues,
  TypedRow,
  type Row,
  type Table,
  type TableFile,
} from '../tables/rows.js';
import { renderAsCsv } from '../tables/write.js';
import { pandasIndex } from './parquet-index.js';
import { columnReader, type Digits } from './parquet-values.js';
import { RowGroups } from './row-groups.js';

const ROWS_BETWEEN_PAUSES = 8192;

/** A struct's fields become columns of their own, with dotted names. Lists and maps stay whole. */
function columnsOf(node: SchemaTree): SchemaTree[] {
  const { converted_type, logical_type, repetition_type } = node.element;
  const isStruct = node.children.length > 0 && !converted_type && !logical_type && repetition_type !== 'REPEATED';
  return isStruct ? node.children.flatMap(columnsOf) : [node];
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
  const { metadata } = groups;
  const { fields, objective } = file.options;
  // GeoParquet names its columns of shapes in the metadata. What is written keeps the schema as it was.
  const schema = structuredClone(metadata.schema);
  markGeoColumns(schema, metadata.key_value_metadata);
  // A struct that is the payload is a map.
  const places = parquetSchema({ schema }).children.flatMap((child, at) =>
    (child.element.name === (fields?.payload ?? objective?.field) ? [child] : columnsOf(child)).map((node) => ({
      node,
      at,
    })),
  );
  const rowReader = (digits: Digits): ((stored: readonly unknown[]) => unknown[]) => {
    const readers = places.map(({ node, at }) => ({ at, inner: node.path.slice(1), read: columnReader(node, digits) }));
    return (stored) =>
      readers.map(({ at, inner, read }) =>
        read(inner.reduce((value, name) => (value as Record<string, unknown> | undefined)?.[name], stored[at])),
      );
  };
  const valuesOf = rowReader({ inLists: !!objective && holdsNames(payloadKindOf(objective)), inMaps: false });
  const columns = places.map(({ node }) => node.path.join('.'));
  const index = pandasIndex(metadata);
  // A range becomes a column only when it is asked for as the id.
  const isAsked = (name: string | null): boolean => name === fields?.id && !columns.includes(name);
  const range = index && !Array.isArray(index) && (isAsked(INDEX) || isAsked(index.name)) ? index : undefined;
  const rowAt = (columns: readonly ArrayLike<unknown>[], at: number, line: number): Row => {
    const stored = columns.map((column) => column[at]);
    const values = valuesOf(stored);
    if (range) values.push(range.start + (line - 1) * range.step);
    return new ParquetRow(stored, values, line);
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

  const render: Render = async (texts, path = '') => {
    const rows = texts.map((text) => deserialize(Buffer.from(text, 'latin1')) as unknown[]);
    if (/\.(parquet|pq)$/i.test(path)) return (await import('./parquet-write.js')).writeParquet(metadata, rows);
    return renderAsCsv(file, columns)(rows.map(rowReader({ inLists: true, inMaps: true })).map(textOfValues), path);
  };
  return {
    columns: range ? [...columns, fields!.id!] : columns,
    index: Array.isArray(index) ? [...columns.keys()].filter((at) => index.includes(columns[at]!)) : index && [],
    hasHeader: true,
    hasNulls: true,
    sample,
    render,
    async eachRow(visit) {
      let line = 0;
      for (const position of filled) {
        const group = ahead.shift() ?? (await groups.read(position));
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
