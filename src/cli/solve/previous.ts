import { readFileSync } from 'node:fs';
import { UsageError } from '../../core/errors.js';
import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import { explainFileError } from '../../records/files/file-errors.js';

/** The chosen ids, by group. */
export type PreviousAnswers = ReadonlyMap<string, ReadonlySet<string>>;

function textOf(path: string): string {
  try {
    const bytes = readFileSync(path);
    // PowerShell's `>` writes UTF-16.
    return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8').trim();
  } catch (error) {
    throw explainFileError(error, 'read', path);
  }
}

function parse(text: string): { group?: unknown; elements?: unknown } | undefined {
  try {
    return (JSON.parse(text) as object | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Reads what `solve --json` or `solution --json` printed: one solution, or one on each line. */
export function readPrevious(path: string): PreviousAnswers {
  const text = textOf(path);
  const lines = parse(text) ? [text] : text.split(/\r?\n/);
  return new Map(
    lines.map((line, index) => {
      const { group = DEFAULT_GROUP, elements } = parse(line) ?? {};
      if (typeof group === 'string' && Array.isArray(elements)) return [group, new Set(elements.map(String))];
      throw new UsageError(`${path}, line ${index + 1}: --previous takes what --json prints, with a list of elements`);
    }),
  );
}
