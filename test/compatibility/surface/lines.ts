// A surface is lists of lines, one for each thing that a user may rely on. A release's lines must all stay.

export type Surface = Record<string, string[]>;

export const sorted = (lines: Iterable<string>): string[] => [...new Set(lines)].sort();

/** True if the line says that a type requires none but the members that it did. */
function requiresNoMore(promise: string, line: string): boolean {
  const [before, now] = [promise, line].map((text) => /^(\w+) requires only \{(.*)\}$/.exec(text));
  const members = (match: RegExpExecArray) => match[2]!.split(', ').filter(Boolean);
  return !!before && !!now && before[1] === now[1] && members(now).every((name) => members(before).includes(name));
}

/** The lines of `promised` that `offered` lacks, each after the name of its list. */
export function brokenPromises(promised: Surface, offered: Surface): string[] {
  return Object.entries(promised).flatMap(([list, lines]) =>
    lines
      .filter((promise) => !offered[list]?.some((line) => line === promise || requiresNoMore(promise, line)))
      .map((promise) => `${list}: ${promise}`),
  );
}

/** The path and type of each part of a JSON value, such as `[].elements[]: string`. */
export function shapeOf(value: unknown, path = ''): string[] {
  if (value === null) return [path];
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => shapeOf(item, `${path}[]`))];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  return [path, ...Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`))];
}
