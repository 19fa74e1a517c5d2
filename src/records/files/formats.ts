import { UsageError } from '../../core/errors.js';
import { openArff } from './tables/arff.js';
import { readBaskets } from './lists/baskets.js';
import { readGset, readSnap } from './lists/graph.js';
import { readJson } from './json/records.js';
import { isComment, sampleLines } from './lines.js';
import type { FileFormat } from './options.js';
import { readRail, readScp } from './lists/orlib.js';
import type { Reading, Render } from './reading.js';
import { readTable } from './tables/table.js';
import type { Text } from './text.js';

/** These formats have no named fields, and give each element a list of names. */
const LIST_READERS: Partial<Record<FileFormat, (reading: Reading) => Promise<Render>>> = {
  baskets: readBaskets,
  snap: readSnap,
  gset: readGset,
  'orlib-scp': readScp,
  'orlib-rail': readRail,
};

export const hasNamedFields = (format: FileFormat | undefined): boolean => !format || !(format in LIST_READERS);

export const isJson = (format: FileFormat): boolean => format === 'json' || format === 'jsonl';

/** Goes by the content, and by the name where that leaves a doubt. Files of bare numbers are too alike to tell apart. */
export function detectFormat(text: Text): FileFormat {
  const extension = /\.(\w+?)(\.gz)?$/.exec(text.name.toLowerCase())?.[1];
  const [first = '', ...rest] = sampleLines({ text }).filter((line) => line !== '' && !isComment(line));
  if ([first, ...rest.slice(0, 5)].some((line) => /^@attribute\s/i.test(line))) return 'arff';
  if (/^(\{|\[\s*([[{"\]\d-]|$))/.test(first) || ['json', 'jsonl', 'ndjson'].includes(extension ?? '')) return 'jsonl';
  if (extension === 'csv' || extension === 'tsv') return extension;
  return rest.slice(0, 5).some((line) => /^\[?\s*\{\s*("|$)/.test(line)) ? 'jsonl' : 'csv';
}

export async function readFormat(reading: Reading, format: FileFormat): Promise<Render> {
  const { objective, fields = {} } = reading.options;
  if (isJson(format)) return readJson(reading);
  if (format === 'arff') return readTable(reading, openArff(reading));
  const readLists = LIST_READERS[format];
  if (!readLists) {
    const { openCsv } = await import('./tables/csv.js');
    const { id = 'id', weight = 'weight', payload = objective.field, group } = fields;
    return readTable(reading, openCsv(reading, [id, weight, ...payload.split(/,|\.\./), ...(group ? [group] : [])]));
  }
  const isGraph = format === 'snap' || format === 'gset';
  const fits = { vector: false, features: format === 'baskets', edges: isGraph }[objective.field] ?? true;
  if (!fits) throw new UsageError(`--format ${format} holds no ${objective.field}, which ${objective.name} needs`);
  const named = Object.entries(fields).find(([, field]) => field !== undefined)?.[0];
  if (named) throw new UsageError(`--format ${format} has no named fields, so the ${named} cannot be taken from one`);
  return readLists(reading);
}
