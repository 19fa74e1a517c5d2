import { type FileMetaData, type KeyValue, parquetSchema, type SchemaElement } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { bareSchema, relabel } from './parquet-schema.js';

/** The writer has its own copy of the reader's types. */
type Schema = ParquetWriter['schema'];

/** pandas stores an index that only counts as its start, stop and step, which fit no subset of the rows. */
const RANGE_INDEX = /(?<="index_columns": ?\[)\{[^{}]*"kind": ?"range"[^{}]*\}(?=\])/g;

/** Arrow's copy of the schema holds pandas' metadata too. Blanks keep the offsets in it right. */
function withoutRangeIndex({ key, value }: KeyValue): KeyValue {
  const blank = (text: string): string => text.replace(RANGE_INDEX, (range) => ' '.repeat(range.length));
  if (value && key === 'pandas') return { key, value: blank(value) };
  return {
    key,
    value: value && key === 'ARROW:schema' ? btoa(blank(Buffer.from(value, 'base64').toString('latin1'))) : value,
  };
}

/** The writer encodes an integer's width in a way that Arrow refuses. The older annotation says the same. */
function withOlderIntegers(element: SchemaElement): SchemaElement {
  const { logical_type: type, ...rest } = element;
  if (type?.type !== 'INTEGER') return element;
  return { ...rest, converted_type: `${type.isSigned ? '' : 'U'}INT_${type.bitWidth as 8 | 16 | 32 | 64}` };
}

/** A file with the schema and the metadata of another, from some of that one's rows as they were stored. */
export async function writeParquet(source: FileMetaData, rows: readonly (readonly unknown[])[]): Promise<Uint8Array> {
  const root = parquetSchema(source);
  const writer = new ByteWriter();
  const isWhole = rows.length === Number(source.num_rows);
  const file = new ParquetWriter({
    writer,
    schema: bareSchema(root, { wrapsRepeats: true }) as Schema,
    // Bare values sort in another order than what they stand for.
    statistics: false,
    kvMetadata: isWhole ? source.key_value_metadata : source.key_value_metadata?.map(withoutRangeIndex),
  });
  // The writer's dictionaries take -0 for 0.
  await file.write({
    columnData: root.children.map((_, at) => ({
      name: String(at),
      data: rows.map((row) => row[at]),
      encoding: 'PLAIN',
    })),
  });
  file.schema = source.schema.map(withOlderIntegers) as Schema;
  file.row_groups = relabel(file.row_groups, root);
  await file.finish();
  return new Uint8Array(writer.getBuffer());
}
