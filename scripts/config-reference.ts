// Writes what follows from the configuration's zod schema: the JSON Schema, and the list of keys in the manual.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { configJsonSchema } from '../src/cli/config/schema.js';
import { keysOf, type Shape } from '../src/cli/config/shape.js';

const SCHEMA = fileURLToPath(new URL('../schemas/config.schema.json', import.meta.url));
const MANUAL = fileURLToPath(new URL('../docs/configuration.md', import.meta.url));
const MARK = '<!-- `npm run generate:config` writes the rest of this page. -->';

const EITHER = new Intl.ListFormat('en-GB', { type: 'disjunction' });

type Described = Shape & { description?: string; default?: unknown; required?: string[] };

/** Sections that another page explains. Here their keys are only named. */
const EXPLAINED_IN: Record<string, string> = {
  'kafka.tls': '[TLS and SASL](security.md#tls-and-sasl)',
  'kafka.sasl': '[TLS and SASL](security.md#tls-and-sasl)',
  'schemaRegistry.oauth': '[OAuth and AWS IAM](security.md#oauth-and-aws-iam)',
  'input.fields': '[Mapping fields](messages.md#mapping-fields)',
  'input.limits': '[Limits](guarantees.md#limits)',
  'demand.limits': '[Limits](guarantees.md#limits)',
};

interface Key {
  /** As printed. `password` and `passwordFile` share one entry. */
  name: string;
  path: string[];
  shape: Described;
  isRequired: boolean;
}

function keysIn(section: Described, parent: string[]): Key[] {
  const shapes = keysOf(section);
  const isFileOfAnother = (key: string) => key.endsWith('File') && shapes.has(key.slice(0, -'File'.length));
  return [...shapes]
    .filter(([key]) => key !== '$schema' && !isFileOfAnother(key))
    .map(([key, shape]) => ({
      name: [key, `${key}File`]
        .filter((name) => shapes.has(name))
        .map((name) => `\`${[...parent, name].join('.')}\``)
        .join(', '),
      path: [...parent, key],
      shape,
      isRequired: section.required?.includes(key) ?? false,
    }));
}

const isSection = ({ shape }: Key) => keysOf(shape).size > 0;
const isObjectiveSetting = ({ path, shape }: Key) => path[0] === 'problem' && /^For `/.test(shape.description ?? '');
const onlyNamed = (keys: Key[], page: string) =>
  `- These keys are explained under ${page}: ${keys.map(({ name }) => name).join(', ')}.`;

function entriesOf(key: Key): string[] {
  const { name, path, shape, isRequired } = key;
  if (isSection(key)) {
    const page = EXPLAINED_IN[path.join('.')];
    return page ? [onlyNamed(keysIn(shape, path), page)] : keysIn(shape, path).flatMap(entriesOf);
  }
  const given = typeof shape.default === 'string' ? shape.default : JSON.stringify(shape.default);
  const byDefault = given === undefined ? '' : ` The default is \`${given}\`.`;
  const meaning = (shape.description ?? '').replace(/<\w+>[\w-]*/g, '`$&`');
  const unsaid = (shape.enum ?? []).filter((choice) => choice !== shape.default && !meaning.includes(`${choice}`));
  const choices = unsaid.length > 0 ? ` It may also be ${EITHER.format(unsaid.map((choice) => `\`${choice}\``))}.` : '';
  return [`- ${name}${isRequired ? ' (required)' : ''}: ${meaning}${byDefault}${choices}`];
}

function listOf(keys: Key[]): string {
  const settings = keys.filter(isObjectiveSetting);
  const entries = keys.filter((key) => !isObjectiveSetting(key)).flatMap(entriesOf);
  return [...entries, ...(settings.length > 0 ? [onlyNamed(settings, '[Objectives](objectives.md)')] : [])].join('\n');
}

function reference(root: Described): string {
  const keys = keysIn(root, []);
  const sections = keys
    .filter(isSection)
    .map(({ path, shape }) => `### ${path[0]}\n\n${shape.description}\n\n${listOf(keysIn(shape, path))}`);
  return [listOf(keys.filter((key) => !isSection(key))), ...sections].join('\n\n');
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
    tidy(MANUAL, `${prose}${MARK}\n\n${reference(schema)}\n`),
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of await configReference()) writeFileSync(path, text);
}
