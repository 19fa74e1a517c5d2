import { cpus, totalmem } from 'node:os';
import { pathToFileURL } from 'node:url';

/** One line of the benchmark table. The figures are text with their units, such as "1.2M/s". */
export interface Row {
  measure: string;
  ours: string;
  /** What it ran beside, and that one's figure. */
  beside?: string;
  ratio?: string;
}

export function formatRate(perSecond: number): string {
  return `${Number(perSecond.toPrecision(3)).toLocaleString('en-US')}/s`;
}

export function formatRatio(ratio: number): string {
  return `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]!.length)));
  const line = (cells: readonly string[]) => `| ${cells.map((cell, at) => cell.padEnd(widths[at]!)).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

export function describeMachine(): string {
  const memory = Math.round(totalmem() / 2 ** 30);
  return `${cpus().length} × ${cpus()[0]?.model ?? 'unknown CPU'}, ${memory} GiB, Node ${process.versions.node}`;
}

export function printRows(rows: readonly Row[]): void {
  const cells = rows.map(({ measure, ours, beside, ratio }) => [measure, ours, beside ?? '', ratio ?? '']);
  console.log(markdownTable(['Measure', 'streamcover', 'Beside', 'Ratio'], cells));
}

/** True in the module that Node was asked to run. Pass `import.meta.url`. */
export function isMain(moduleUrl: string): boolean {
  return process.argv[1] !== undefined && moduleUrl === pathToFileURL(process.argv[1]).href;
}
