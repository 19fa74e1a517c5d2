import { createReadStream } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UsageError } from '../../core/errors.js';
import { decodeText } from '../../records/files/encoding.js';
import { explainFileError } from '../../records/files/file-errors.js';
import { applyEnvironment } from './environment.js';
import { explainIssue, phrase } from './issues.js';
import { configJsonSchema, configSchema, type Config } from './schema.js';
import { SettingsReader } from './settings.js';
import type { Shape } from './shape.js';
import { readYaml } from './yaml.js';

export type { Config } from './schema.js';

const MAX_BYTES = 1024 * 1024;
const MAX_FAULTS_SHOWN = 10;

async function readConfigText(path: string): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: MAX_BYTES })).catch((error: unknown) => {
    throw explainFileError(error, 'read', path);
  });
  if (bytes.length > MAX_BYTES) throw new UsageError(`${path} is over 1 MiB, which is too large for a configuration`);
  // Text copied from a page brings its code fence, and no-break spaces that matter only inside quotes.
  return decodeText(bytes)
    .replace(/\r\n?/g, '\n')
    .replace(/^```\w*$/gm, '')
    .replace(/"[^"\n]*"|'[^'\n]*'|\u00a0/g, (found) => (found === '\u00a0' ? ' ' : found));
}

function refuse(faults: readonly string[]): never {
  const more = faults.length > MAX_FAULTS_SHOWN ? [`and ${faults.length - MAX_FAULTS_SHOWN} more`] : [];
  const lines = [...faults.slice(0, MAX_FAULTS_SHOWN), ...more];
  throw new UsageError(faults.length === 1 ? faults[0] : ['the configuration has faults:', ...lines].join('\n  '));
}

/** Reads a configuration file with the environment's overrides. Its UsageError names each fault and its place. */
export async function loadConfig(path: string, env: NodeJS.ProcessEnv = process.env): Promise<Config> {
  const written = readYaml(await readConfigText(path), path);
  const isEmpty = 'value' in written && written.value === null;
  if (!isEmpty && !('entries' in written))
    refuse([`${path} must hold keys and values, such as "applicationId: depots"`]);

  const shape = configJsonSchema() as Shape;
  const reader = new SettingsReader(shape);
  const settings = (reader.read(written, dirname(resolve(path))) ?? {}) as Record<string, unknown>;
  applyEnvironment(settings, env, shape, reader);
  if (reader.faults.length > 0) refuse(reader.faults);
  if (Object.keys(settings).length === 0)
    refuse([`${path} is empty; it needs applicationId, kafka, input and problem`]);

  const result = configSchema.safeParse(settings, { error: explainIssue });
  if (result.success) return result.data;
  const placeOf = (keys: readonly PropertyKey[]): string =>
    keys.length === 0 ? path : (reader.places.get(keys.join('.')) ?? placeOf(keys.slice(0, -1)));
  return refuse(
    result.error.issues.map(({ path: keys, message }) => {
      return `${placeOf(keys)}: ${keys.length > 0 ? phrase(keys.join('.'), message) : message}`;
    }),
  );
}
