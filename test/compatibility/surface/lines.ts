// A surface is lists of lines, one for each thing that a user may rely on. A release's lines must all stay.

export type Surface = Record<string, string[]>;

export const sorted = (lines: Iterable<string>): string[] => [...new Set(lines)].sort();

/** The lines of `promised` that `offered` lacks, each after the name of its list. */
export function brokenPromises(promised: Surface, offered: Surface): string[] {
  return Object.entries(promised).flatMap(([list, lines]) =>
    lines.filter((line) => !offered[list]?.includes(line)).map((line) => `${list}: ${line}`),
  );
}

/** The path and type of each part of a JSON value, such as `[].elements[]: string`. */
export function shapeOf(value: unknown, path = ''): string[] {
  if (value === null) return [path];
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => shapeOf(item, `${path}[]`))];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  return [path, ...Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`))];
}
