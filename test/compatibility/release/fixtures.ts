// Reads what `npm run record:release` wrote.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import avro from 'avsc';
import type { Message } from '../../../src/service/topics/log.js';
import { CHECKOUT } from './build.js';

export const FIXTURES = join(CHECKOUT, 'test/fixtures');

/** Format 2 as it was first written, by `record-format-2.ts`. */
export const FORMAT_2 = join(FIXTURES, 'format-2.json');

/** And format 3, by `record-format-3.ts`. */
export const FORMAT_3 = join(FIXTURES, 'format-3.json');

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Text is kept as text, so that a fixture can be read. */
type Bytes = string | { base64: string } | null;
type Row = [partition: number, key: Bytes, value: Bytes, headers: [string, Bytes][]];

function pack(bytes: Buffer | null): Bytes {
  if (!bytes) return null;
  return /[\p{Cc}\uFFFD]/u.test(String(bytes)) ? { base64: bytes.toString('base64') } : String(bytes);
}

function unpack(bytes: Bytes): Buffer | null {
  if (bytes === null) return null;
  return typeof bytes === 'string' ? Buffer.from(bytes) : Buffer.from(bytes.base64, 'base64');
}

export function rowOf({ partition, key, value, headers = [] }: Message & { partition: number }): Row {
  return [partition, pack(key), pack(value), headers.map((header) => [header.key, pack(header.value)])];
}

/** The records of one of a run's topics, such as its `changelog`. */
export function recordsOf(run, role: string) {
  return run.topics[role].records.map(([partition, key, value, headers]: Row) => ({
    partition,
    key: unpack(key),
    value: unpack(value),
    headers: headers.map(([name, bytes]) => ({ key: name, value: unpack(bytes) })),
  }));
}

/** The named schemas of a checkout, without their descriptions. */
export function readSchemas(root: string, names: readonly string[]) {
  const withoutDocs = (schema) =>
    JSON.parse(JSON.stringify(schema, (key, value) => (key === 'doc' ? undefined : value)));
  return Object.fromEntries(names.map((name) => [name, withoutDocs(readJson(root, 'schemas', `${name}.avsc`))]));
}

function readRelease(version: string) {
  const read = (name: string) => readJson(FIXTURES, version, `${name}.json`);
  const schemas = read('schemas');
  const typeOf = (name: string) => avro.Type.forSchema(schemas[name]);
  return {
    version,
    ...read('release'),
    surface: read('surface'),
    schemas,
    types: { candidate: typeOf('candidate'), changelog: typeOf('changelog'), solution: typeOf('solution') },
    savedStates: read('saved-states'),
    runs: read('topics'),
  };
}

export type Release = ReturnType<typeof readRelease>;

export const RELEASES: Release[] = readdirSync(FIXTURES, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && /^\d/.test(entry.name))
  .map(({ name }) => readRelease(name));

/** Each run of each release's service. */
export const RUNS = RELEASES.flatMap((release) =>
  Object.entries(release.runs).map(([name, run]) => ({ title: `${name} from ${release.version}`, release, run })),
);

/** The live entries of one kind in a changelog, by key, as the release's schema reads them. */
export function entriesOf({ types }: Release, changelog: readonly Message[], kind: string) {
  const latest = new Map(changelog.map(({ key, value }) => [String(key), value]));
  const live = [...latest].filter(([key, value]) => value && JSON.parse(key)[0] === kind);
  return Object.fromEntries(live.map(([key, value]) => [key, { ...types.changelog.fromBuffer(value).entry.unwrap() }]));
}
