import { UsageError } from '../../core/errors.js';
import { type PayloadKind, payloadKindOf } from '../../core/payload-kind.js';
import { isBinary, type BinaryFormat, type Bytes } from './bytes.js';
import { refuseForeign } from './foreign.js';
import { isComment, sampleLines } from './lines.js';
import type { FileFormat } from './options.js';
import type { Reading, Render, TextReading } from './reading.js';
import type { Source } from './source.js';
import type { Table, TableFile } from './tables/rows.js';
import { textOf, type Text } from './text.js';

export type ReadRows = (reading: Reading, table: Table) => Promise<Render>;

/** These formats have no named fields, and give each element a list of names. */
const LIST_READERS: Partial<Record<FileFormat, (reading: TextReading) => Promise<Render>>> = {
  baskets: async (reading) => (await import('./lists/baskets.js')).readBaskets(reading),
  snap: async (reading) => (await import('./graph/formats.js')).readSnap(reading),
  gset: async (reading) => (await import('./graph/formats.js')).readGset(reading),
  'orlib-scp': async (reading) => (await import('./lists/orlib.js')).readScp(reading),
  'orlib-rail': async (reading) => (await import('./lists/orlib.js')).readRail(reading),
};

export const hasNamedFields = (format: FileFormat | undefined): boolean => !format || !(format in LIST_READERS);

export const isJson = (format: FileFormat): boolean => format === 'json' || format === 'jsonl';

/** Goes by the content, and by the name where that leaves a doubt. Files of bare numbers are too alike to tell apart. */
export function detectFormat(text: Text): FileFormat {
  const extension = /\.(\w+?)(\.gz)?$/.exec(text.name.toLowerCase())?.[1];
  const [first = '', ...rest] = sampleLines({ text }).filter((line) => line !== '' && !isComment(line));
  const start = [first, ...rest.slice(0, 5)];
  if (start.some((line) => /^@attribute\s/i.test(line))) return 'arff';
  if (start.some((line) => line.startsWith('SF:')) && start.some((line) => /^(TN|FN|FNF|DA):/.test(line)))
    return 'lcov';
  if (
    /^(\{|\[\s*([[{"\]\d-]|$))/.test(first) ||
    first.startsWith('\x1e{') ||
    ['json', 'jsonl', 'ndjson'].includes(extension ?? '')
  )
    return 'jsonl';
  if (extension === 'csv' || extension === 'tsv') return extension;
  return rest.slice(0, 5).some((line) => /^\[?\s*\{\s*("|$)/.test(line)) ? 'jsonl' : 'csv';
}

/** Each format's library loads only for such a file. */
export async function withBinaryTable<Result>(
  format: BinaryFormat,
  file: TableFile & { readonly source: Source; readonly bytes: Bytes },
  use: (open: (wanted: readonly string[], headerLine?: number) => Table) => Promise<Result>,
): Promise<Result> {
  if (format === 'xlsx') return use(await (await import('./binary/xlsx.js')).openWorkbook(file, file.bytes));
  if (format === 'parquet') return (await import('./binary/parquet.js')).withParquet(file, (table) => use(() => table));
  const table = await (await import('./binary/npy.js')).openNpy(file, file.bytes);
  return use(() => table);
}

async function readText(reading: TextReading, format: FileFormat, readRows?: ReadRows): Promise<Render> {
  const { objective, fields = {} } = reading.options;
  if (isJson(format)) return (await import('./json/index.js')).readJson(reading);
  if (format === 'lcov') return (await import('./reports/lcov.js')).readLcov(reading);
  const readLists = LIST_READERS[format];
  if (!readLists) return (await import('./tables/index.js')).readTextTable(reading, readRows);
  const isGraph = format === 'snap' || format === 'gset';
  const fits: Partial<Record<PayloadKind, boolean>> = {
    vector: false,
    point: false,
    features: format === 'baskets',
    edges: isGraph,
  };
  if (fits[payloadKindOf(objective)] === false)
    throw new UsageError(`--format ${format} holds no ${objective.field}, which ${objective.name} needs`);
  const named = Object.entries(fields).find(([, field]) => field !== undefined)?.[0];
  if (named) throw new UsageError(`--format ${format} has no named fields, so the ${named} cannot be taken from one`);
  return readLists(reading);
}

export async function readFormat(reading: Reading, source: Source, bytes: Bytes, readRows?: ReadRows): Promise<Render> {
  const { name, options, note } = reading;
  const given = options.format;
  if (given !== undefined && (bytes.format ?? isBinary(given)) && given !== bytes.format) {
    throw new UsageError(
      `${name} is ${bytes.format ? `in the ${bytes.format} format, not` : 'not in the format'} ${given}; leave out --format`,
    );
  }
  if (options.sheet !== undefined && bytes.format !== 'xlsx')
    throw new UsageError(`--sheet needs an xlsx file, and ${name} is none`);
  if (!bytes.format) {
    const text = await textOf(bytes, { encoding: options.encoding, note });
    refuseForeign(text, options);
    const format = given ?? detectFormat(text);
    return readText(Object.assign(reading, { text, options: { ...options, format } }), format, readRows);
  }
  const { readTable, wantedColumns } = await import('./tables/index.js');
  reading.layout.unit = 'row';
  // An array's row is one payload, unless the user picks among its columns.
  const isWhole = Object.values(options.fields ?? {}).every((field) => field === undefined) && !options.transpose;
  const file = { name, options, note, source, bytes, payloadName: isWhole ? options.objective.field : undefined };
  return withBinaryTable(bytes.format, file, (open) =>
    (readRows ?? readTable)(reading, open(wantedColumns(options), options.headerLine)),
  );
}
