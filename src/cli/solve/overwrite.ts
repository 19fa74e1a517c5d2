import { fstatSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { UsageError } from '../../core/errors.js';

export type NamedFile = readonly [role: string, path: string];

/** The regular file behind a path or a descriptor, by whatever link it is reached. */
export function identityOf(place: string | number): string | undefined {
  try {
    const stats = typeof place === 'number' ? fstatSync(place, { bigint: true }) : statSync(place, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // Whatever reads or writes it will say what is wrong.
    return undefined;
  }
}

/** The files that a loaded configuration names. Loading has made their paths absolute. */
export function filesIn(value: unknown, keys: readonly string[] = []): NamedFile[] {
  if (typeof value === 'string') return isAbsolute(value) ? [[`the file of ${keys.join('.')}`, value]] : [];
  return Object.entries(value ?? {}).flatMap(([key, inner]) => filesIn(inner, [...keys, key]));
}

export function refuseOverwriting(output: string, inputs: readonly NamedFile[]): void {
  const target = identityOf(output);
  const lost = target && inputs.find(([, path]) => identityOf(path === '-' ? 0 : path) === target);
  if (lost) throw new UsageError(`--output ${output} is ${lost[0]}, which would be lost`);
}
