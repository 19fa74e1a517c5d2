import { resolve } from 'node:path';
import { foldName, likelyName, nearestName } from '../../records/files/names.js';
import { SELF } from './demand-rules.js';
import { isModulePath } from './objective-names.js';
import { allKeys, branchesOf, branchOfType, freeValueOf, keysOf, type Shape } from './shape.js';

/** A value as the user wrote it, with its place for messages. */
export type Written = { readonly place: string } & (
  | { readonly text: string; readonly value: unknown }
  | { readonly list: readonly Written[] }
  | { readonly entries: readonly (readonly [key: string, value: Written])[] }
);

const BOOLEANS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

const isPath = (path: readonly string[], text: string): boolean =>
  /File$|^problem\.(itemValues|needs|given)$/.test(path.join('.')) ||
  (path.join('.') === 'problem.references' && text !== SELF) ||
  (path.join('.') === 'problem.objective' && isModulePath(text));

/** `password:secret`, with no space, is one key in YAML, so only a key's first word is safe to show. */
const safeKey = (key: string): string => key.replace(/[^\p{L}\p{N}_.-].*/su, '…').slice(0, 60);

/** Gives written values the keys and types that the schema asks for, and remembers where each came from. */
export class SettingsReader {
  /** By dotted path. */
  readonly places = new Map<string, string>();
  readonly faults: string[] = [];

  constructor(private readonly root: Shape) {}

  /** Relative paths are resolved against `folder`. */
  read(written: Written, folder: string, shape = this.root, path: readonly string[] = []): unknown {
    this.places.set(path.join('.'), written.place);
    if ('entries' in written) return this.readSection(written.entries, folder, shape, path);
    const list = branchOfType(shape, 'array');
    if ('list' in written) {
      return written.list.map((entry, index) => this.read(entry, folder, list?.items ?? {}, [...path, String(index)]));
    }
    // A value of the user's own data stays as it was typed, be it 007 or NO, and null is one too.
    if (branchOfType(shape, 'null')) return written.value === null ? '' : written.text;
    if (written.value === null) return undefined;
    if (list && !branchOfType(shape, 'string')) {
      const texts = written.text.split(',').filter((text) => text.trim() !== '');
      return texts.map((text) => readScalar(text.trim(), text.trim(), list.items ?? {}));
    }
    const value = readScalar(written.text, written.value, shape);
    return typeof value === 'string' && value !== '' && isPath(path, value) ? resolve(folder, value) : value;
  }

  private readSection(
    entries: readonly (readonly [string, Written])[],
    folder: string,
    shape: Shape,
    path: readonly string[],
  ): Record<string, unknown> {
    const keys = keysOf(shape);
    const section = new Map<string, unknown>();
    for (const [given, written] of entries) {
      const key = [...keys.keys()].find((known) => foldName(known) === foldName(given)) ?? given;
      const child = keys.get(key) ?? freeValueOf(shape);
      const name = [...path, safeKey(key)].join('.');
      if (!child) this.faults.push(`${written.place}: ${this.explainUnknown(given, written, keys, path)}`);
      else if (section.has(key)) this.faults.push(`${written.place}: ${name} is set twice`);
      else section.set(key, this.read(written, folder, child, [...path, key]));
    }
    return Object.fromEntries([...section].filter(([, value]) => value !== undefined));
  }

  private explainUnknown(given: string, written: Written, keys: Map<string, Shape>, path: readonly string[]): string {
    // In `{ password: a,b }` the rest of the secret reads as a key with no value.
    const isLoose = 'text' in written && written.text === '' && !given.includes(':') && !likelyName(given, keys.keys());
    if (isLoose && path.length > 0)
      return `${path.join('.')} has an unknown key with no value; put a value that holds a comma in quotes`;
    return `${[...path, safeKey(given)].join('.')} is not a setting; ${this.suggest(given, keys, path)}`;
  }

  private suggest(given: string, keys: Map<string, Shape>, path: readonly string[]): string {
    if (given.includes(':')) return 'put a space after the colon';
    const everywhere = allKeys(this.root).map((key) => key.path);
    const dotted = everywhere.find((other) => foldName(other.join('.')) === foldName([...path, given].join('.')));
    if (dotted) return `write it as nested keys: ${dotted.slice(path.length).join(': { ')}: …`;
    const slip = likelyName(given, keys.keys());
    const misplaced = everywhere.find((other) => foldName(other.at(-1)!) === foldName(given));
    if (slip === undefined && misplaced) return `did you mean ${misplaced.join('.')}?`;
    if (slip !== undefined) return `did you mean ${[...path, slip].join('.')}?`;
    const nearest = [...path, nearestName(given, keys.keys())].join('.');
    return `the nearest is ${nearest}, and the keys here are ${[...keys.keys()].join(', ')}`;
  }
}

/** What does not fit is left as it is, for the schema to refuse. */
function readScalar(text: string, value: unknown, shape: Shape): unknown {
  const choices = branchesOf(shape).flatMap((branch) => branch.enum ?? branch.const ?? []);
  const choice = choices.find((known) => typeof known === 'string' && foldName(known) === foldName(text));
  if (choice !== undefined) return choice;
  if (branchOfType(shape, 'number', 'integer') && text.trim() !== '' && Number.isFinite(Number(text))) {
    return Number(text);
  }
  const flag = BOOLEANS.get(text.trim().toLowerCase());
  if (flag !== undefined && branchOfType(shape, 'boolean')) return flag;
  // `tls: true` is short for `tls: { enabled: true }`.
  if (flag !== undefined && keysOf(shape).has('enabled')) return { enabled: flag };
  // The text keeps a password such as 007 or 1e3 as it was typed.
  return branchOfType(shape, 'string') ? text : value;
}
