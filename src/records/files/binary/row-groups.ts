import { isUtf8 } from 'node:buffer';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { parquetMetadataAsync, parquetRead, parquetSchema } from 'hyparquet';
import type { AsyncBuffer, Compressors, FileMetaData, RowGroup } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { UsageError } from '../../../core/errors.js';
import { mebibytes } from '../bytes.js';
import { blamingFile } from '../file-errors.js';
import type { Source } from '../source.js';
import { bareSchema, relabel } from './parquet-schema.js';

/** For one row group, which is all that is held at a time. */
export const PARQUET_LIMITS = { bytes: 512 * 1024 * 1024, values: 50_000_000 } as const;

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Text where that loses nothing, and otherwise the bytes. */
function stringFromBytes(bytes: Uint8Array): string | Uint8Array {
  const text = decoder.decode(bytes);
  return text.includes('\ufffd') && !isUtf8(bytes) ? bytes : text;
}

const explained = <Result>(name: string, read: () => Promise<Result>): Promise<Result> =>
  blamingFile(`${name} cannot be read as Parquet, and may be damaged or cut short`, read);

/** A Parquet file's values as they are stored, one row group at a time. */
export class RowGroups {
  private readonly bare: FileMetaData;

  private constructor(
    private readonly name: string,
    private readonly file: AsyncBuffer,
    readonly metadata: FileMetaData,
  ) {
    const schema = bareSchema(parquetSchema(metadata));
    this.bare = { ...metadata, schema, row_groups: relabel(metadata.row_groups, parquetSchema({ schema })) };
    metadata.row_groups.forEach((group, index) => this.checkDeclared(group, index));
  }

  static open({ name, size = 0, slice }: Source): Promise<RowGroups> {
    const file: AsyncBuffer = {
      byteLength: size,
      async slice(start, end = size) {
        if (start < 0 || end > size || end < start) throw new Error('it points outside itself');
        return new Uint8Array(await slice!(start, end)).buffer;
      },
    };
    return explained(
      name,
      async () => new RowGroups(name, file, await parquetMetadataAsync(file, { geoparquet: false })),
    );
  }

  /** A row group's values, by column. */
  read(index: number): Promise<ArrayLike<unknown>[]> {
    const { file, bare: metadata } = this;
    const names = parquetSchema(this.metadata).children.map(({ element }) => element.name);
    const rowStart = metadata.row_groups.slice(0, index).reduce((sum, group) => sum + Number(group.num_rows), 0);
    const rowEnd = rowStart + Number(metadata.row_groups[index]!.num_rows);
    const pieces = names.map(() => [] as { rowStart: number; columnData: ArrayLike<unknown> }[]);
    return explained(this.name, async () => {
      const onChunk = (chunk: { columnName: string; rowStart: number; columnData: ArrayLike<unknown> }): unknown =>
        pieces[Number(chunk.columnName)]!.push(chunk);
      await parquetRead({
        file,
        metadata,
        rowStart,
        rowEnd,
        onChunk,
        compressors: this.limitedCompressors(index),
        parsers: { stringFromBytes },
      });
      return pieces.map((chunks, at) => {
        const parts = chunks.sort((a, b) => a.rowStart - b.rowStart).map(({ columnData }) => columnData);
        const values = parts.length === 1 ? parts[0]! : parts.flatMap((part) => Array.from(part));
        if (values.length === rowEnd - rowStart) return values;
        throw new Error(
          `column ${JSON.stringify(names[at])} has ${values.length} values for ${rowEnd - rowStart} rows`,
        );
      });
    });
  }

  private tooLarge(index: number, limit: string): UsageError {
    return new UsageError(
      `${this.name}: row group ${index + 1} unpacks past the limit of ${limit}; write it with a smaller row_group_size`,
    );
  }

  private checkDeclared({ columns }: RowGroup, index: number): void {
    const sum = (key: 'total_uncompressed_size' | 'num_values'): number =>
      columns.reduce((total, column) => total + Number(column.meta_data?.[key] ?? 0), 0);
    if (sum('total_uncompressed_size') > PARQUET_LIMITS.bytes)
      throw this.tooLarge(index, mebibytes(PARQUET_LIMITS.bytes));
    if (sum('num_values') > PARQUET_LIMITS.values)
      throw this.tooLarge(index, `${PARQUET_LIMITS.values.toLocaleString('en-US')} values`);
  }

  /** The footer's sizes may be false, so each page's own size counts too. */
  private limitedCompressors(index: number): Compressors {
    let bytes = 0;
    const codecs: Compressors = {
      ...compressors,
      GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length + 1 }),
      BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length + 1 }),
    };
    const limited = Object.entries(codecs).map(([codec, unpack]) => [
      codec,
      (input: Uint8Array, length: number): Uint8Array => {
        if ((bytes += length) > PARQUET_LIMITS.bytes) throw this.tooLarge(index, mebibytes(PARQUET_LIMITS.bytes));
        return unpack(input, length);
      },
    ]);
    return Object.fromEntries(limited) as Compressors;
  }
}
