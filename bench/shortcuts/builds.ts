import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Each shortcut waits for an input of some length. These find that length in the built code. */
const THRESHOLDS = {
  stencil: /(?<=const FIRST_PATIENCE = )\w+/,
  snapshot: /(?<=const LEAST_MISSES = )\w+/,
  scout: /(?<=\bleastRecords: )\w+/,
};

export type Shortcut = keyof typeof THRESHOLDS;

/** Copies the build into `folder`, so that no setting is needed to turn a shortcut off. Returns the copy's command. */
export function copyBuild(folder: string, without?: Shortcut): string {
  for (const name of ['dist', 'schemas', 'package.json']) {
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  if (without) turnOff(without, join(folder, 'dist/bundle'));
  return join(folder, 'dist/cli/main.js');
}

function turnOff(shortcut: Shortcut, bundle: string): void {
  const threshold = THRESHOLDS[shortcut];
  const paths = readdirSync(bundle).map((name) => join(bundle, name));
  const [path, ...others] = paths.filter((one) => threshold.test(readFileSync(one, 'utf8')));
  if (path === undefined || others.length > 0) throw new Error(`${threshold} must match in one file of the build`);
  writeFileSync(path, readFileSync(path, 'utf8').replace(threshold, 'Infinity'));
}
