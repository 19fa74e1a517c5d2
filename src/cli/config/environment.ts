import { foldName, nearestName } from '../../records/files/names.js';
import type { SettingsReader, Written } from './settings.js';
import { allKeys, branchOfType, keysOf, type Shape } from './shape.js';
import { readYaml } from './yaml.js';

const PREFIX = 'STREAMCOVER_';

// Kubernetes sets these for every Service whose name starts with streamcover, such as streamcover-http.
const SERVICE_LINK_NAME = /_SERVICE_(HOST|PORT)(_|$)|_PORT_\d+_(TCP|UDP|SCTP)(_|$)/;
const SERVICE_LINK_VALUE = /^(tcp|udp|sctp):\/\//;

type Section = Record<string, unknown>;

export function variableName(path: readonly string[]): string {
  return PREFIX + path.map((key) => key.replace(/[A-Z]/g, '_$&').toUpperCase()).join('_');
}

function isSection(value: unknown): value is Section {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The settings that cannot stand beside `key`, and so give way to it. */
function rivalsOf(key: string): string[] {
  if (key === 'target') return ['budget'];
  if (key === 'within') return ['minSimilarity'];
  if (key === 'minSimilarity') return ['within'];
  if (key === 'budget') return ['target', 'bound'];
  return [key.endsWith('File') ? key.slice(0, -'File'.length) : `${key}File`];
}

/** Sets one value over those from the file. */
export function override(settings: Section, path: readonly string[], value: unknown, keep = new Set<string>()): void {
  let section = settings;
  for (const key of path.slice(0, -1)) section = isSection(section[key]) ? section[key] : (section[key] = {});
  const key = path.at(-1)!;
  for (const rival of rivalsOf(key)) if (!keep.has([...path.slice(0, -1), rival].join('.'))) delete section[rival];
  section[key] = isSection(value) && isSection(section[key]) ? { ...section[key], ...value } : value;
  keep.add(path.join('.'));
}

function asWritten(name: string, text: string, shape: Shape): Written {
  const isNested = /^\s*(\{|\[(?![\da-f:.]+\]:))/i.test(text) && branchOfType(shape, 'array', 'object');
  return isNested ? readYaml(text, name) : { place: name, text, value: text };
}

/** Applies the STREAMCOVER_* variables. An empty one counts as not set. */
export function applyEnvironment(settings: Section, env: NodeJS.ProcessEnv, root: Shape, reader: SettingsReader): void {
  const known = new Map(allKeys(root).map((key) => [foldName(variableName(key.path)), key]));
  const names = [...known.values()].map(({ path }) => variableName(path));
  const sections = [...keysOf(root).keys()].map((key) => `${variableName([key])}_`);
  const overridden = new Set<string>();
  // Sorted, a section comes before its keys.
  for (const name of Object.keys(env).sort()) {
    const text = env[name];
    if (!name.startsWith(PREFIX) || !text || (name.endsWith('_PORT') && SERVICE_LINK_VALUE.test(text))) continue;
    const key = known.get(foldName(name));
    if (key) {
      const value = reader.read(asWritten(name, text, key.shape), process.cwd(), key.shape, key.path);
      override(settings, key.path, value, overridden);
    } else if (!SERVICE_LINK_NAME.test(name) && !name.startsWith(`${PREFIX}TEST_`)) {
      // Other programs may share the prefix, so only what looks meant for a setting is a fault.
      const meant = nearestName(name, names, sections.some((section) => name.startsWith(section)) ? Infinity : 2);
      if (meant !== undefined) reader.faults.push(`${name} is not a setting; did you mean ${meant}?`);
    }
  }
}
