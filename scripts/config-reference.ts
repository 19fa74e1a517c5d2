// Writes what follows from the configuration's zod schema: the JSON Schema, and the tables of keys in the manual.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { configJsonSchema } from '../src/cli/config/schema.js';
import { allKeys, branchesOf, keysOf, type Shape } from '../src/cli/config/shape.js';

const SCHEMA = fileURLToPath(new URL('../schemas/config.schema.json', import.meta.url));
const MANUAL = fileURLToPath(new URL('../docs/configuration.md', import.meta.url));
const MARK = '<!-- `npm run generate:config` writes the rest of this page. -->';

type Described = Shape & { description?: string; default?: unknown; required?: string[] };

const TYPES: Record<string, string> = { array: 'list', integer: 'whole number', string: 'text' };

const typeOf = (shape: Shape): string =>
  branchesOf(shape)
    .map(({ type }) => TYPES[String(type)] ?? type)
    .join(' or ');

function rowsOf(section: Described, path: string[]): string[] {
  return [...keysOf(section)].flatMap(([key, shape]: [string, Described]) => {
    const name = [...path, key].join('.');
    const meaning = (shape.description ?? '').replace(/<\w+>[\w-]*/g, '`$&`').replaceAll('|', '\\|');
    if (keysOf(shape).size > 0)
      return path.length > 0 ? [`| \`${name}\` | section | | ${meaning} |`, ...rowsOf(shape, [...path, key])] : [];
    const type = shape.enum?.map((choice) => `\`${choice}\``).join(', ') ?? typeOf(shape);
    const given = typeof shape.default === 'string' ? shape.default : JSON.stringify(shape.default);
    const byDefault = section.required?.includes(key) ? 'required' : given === undefined ? '' : `\`${given}\``;
    return [`| \`${name}\` | ${type} | ${byDefault} | ${meaning} |`];
  });
}

function tables(root: Described): string {
  const table = (rows: string[]) => ['| Key | Type | Default | Meaning |', '|-|-|-|-|', ...rows].join('\n');
  const sections = allKeys(root).filter(({ path, shape }) => path.length === 1 && keysOf(shape).size > 0);
  return [
    table(rowsOf(root, [])),
    ...sections.flatMap(({ path, shape }) => [
      `### ${path[0]}`,
      (shape as Described).description ?? '',
      table(rowsOf(shape, path)),
    ]),
  ].join('\n\n');
}

/** Each file's path and the text that it should have. */
export async function configReference(): Promise<[string, string][]> {
  const schema = configJsonSchema();
  const [prose] = readFileSync(MANUAL, 'utf8').split(MARK);
  const tidy = async (filepath: string, text: string): Promise<[string, string]> => [
    filepath,
    await format(text, { ...(await resolveConfig(filepath)), filepath }),
  ];
  return Promise.all([
    tidy(SCHEMA, JSON.stringify(schema, null, 2)),
    tidy(MANUAL, `${prose}${MARK}\n\n${tables(schema)}\n`),
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of await configReference()) writeFileSync(path, text);
}
