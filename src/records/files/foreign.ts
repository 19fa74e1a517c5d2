import { UsageError } from '../../core/errors.js';
import type { ReadOptions } from './reading.js';
import type { Text } from './text.js';

export const RESHAPE =
  'reshape the file through a pipe into a table, and name its columns with --id and --items, as under "Any other format" in docs/files.md';

/** Formats that would pass for a table and be misread, by their file's name and by their start. */
const FOREIGN: readonly [format: string, extension: RegExp | undefined, start: RegExp | undefined][] = [
  ['VCF', undefined, /^##fileformat=VCF|^#CHROM\tPOS\tID\tREF\tALT\t/m],
  ['GMT or GMX', /\.gm[tx]$/, undefined],
  ['FASTA or FASTQ', /\.(fast[aq]|fq)$/, /^>\S.*\r?\n[A-Z]{20}/],
  ['XML or HTML', undefined, /^\s*<(\?xml|!doctype|!--|([\w:.-]+)(\s[^<>]*)?>(\s*\n\s*)?<[\w:.-]+[^]*<\/)/i],
  ['YAML or TOML', /\.(ya?ml|toml)$/, undefined],
];

/** A GMT file's rows are a name, a link, and any number of genes. */
function isGmt(sample: string): boolean {
  const rows = sample
    .split('\n', 20)
    .filter(Boolean)
    .map((line) => line.split('\t'));
  return rows.every((cells) => /^https?:/.test(cells[1] ?? '')) && new Set(rows.map(({ length }) => length)).size > 1;
}

/** A VCF file whose cells hold genotypes alone is a matrix, once the user names its columns. */
const isMatrix = (sample: string, { fields }: Partial<ReadOptions>): boolean =>
  fields?.payload !== undefined && /\tFORMAT\t[^]*\tGT\t/.test(sample) && !sample.includes('\tGT:');

/** `--format` overrules this, but for baskets, which would take any text for items. */
export function refuseForeign({ name, sample }: Text, options: Partial<ReadOptions> = {}): void {
  if ((options.format ?? 'baskets') !== 'baskets' || /^\s*[[{]/.test(sample)) return;
  const plainName = name.toLowerCase().replace(/\.gz$/, '');
  const known = FOREIGN.find(([, extension, start]) => extension?.test(plainName) || start?.test(sample))?.[0];
  const format = known ?? (isGmt(sample) ? 'GMT' : undefined);
  if (format === undefined || (format === 'VCF' && isMatrix(sample, options))) return;
  throw new UsageError(`${name} is ${format}, which has no reader; ${RESHAPE}`);
}
