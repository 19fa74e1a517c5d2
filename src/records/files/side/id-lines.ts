// One id on each line, as --ids writes them and --pin-file reads them.
import { guard, unguard } from '../tables/write.js';

/** Such a file is likely to be opened in a spreadsheet. Any other is for programs, which want `@scope/name` as it is. */
const isTable = (path: string): boolean => /\.[ct]sv(\.gz)?$/i.test(path);

const escaped = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** An id that a plain line would not give back becomes a JSON string, spelt so that it is one quoted CSV cell too. */
export function lineOfId(id: string, path: string): string {
  const text = isTable(path) ? guard(id) : id;
  const isPlain = !/^["\s]|\s$|\p{Control}/u.test(text) && !(isTable(path) && /[",;]/.test(text));
  return isPlain ? text : `"${text.replace(/["\\\p{Control}]/gu, escaped)}"`;
}

function unquoted(line: string): string {
  try {
    return line.startsWith('"') ? (JSON.parse(line) as string) : line;
  } catch {
    return line;
  }
}

export const idOfLine = (line: string, path: string): string => (isTable(path) ? unguard : String)(unquoted(line));
