import { InvalidArgumentError, Option } from 'commander';
import { MAXIMIZERS, MODES, PROBLEM_DEFAULTS } from '../core/problem.js';
import { DECIMAL_MARKS, FILE_FORMATS, type FileFields, type FileOptions } from '../records/files/options.js';
import { OBJECTIVE_NAMES } from './config/objective-names.js';

export const ALGORITHMS = ['single-pass', 'multi-pass'] as const;
const PAYLOAD_ALIASES = ['items', 'edges', 'features', 'vector'] as const;

/** The flags that `solve` and `produce` share. */
export interface InputFlags extends FileOptions, Partial<Record<(typeof PAYLOAD_ALIASES)[number], string>> {
  id?: string;
  weight?: string;
  payload?: string;
  groupBy?: string;
  skipInvalid?: boolean;
}

/** The mapping that the flags give, over the one from a configuration file. */
export function fieldsFromFlags(flags: InputFlags, configured: FileFields = {}): FileFields {
  const alias = PAYLOAD_ALIASES.map((name) => flags[name]).find((field) => field !== undefined);
  return {
    id: flags.id ?? configured.id,
    weight: flags.weight ?? configured.weight,
    payload: flags.payload ?? alias ?? configured.payload,
    group: flags.groupBy ?? configured.group,
  };
}

function toNumber(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || !Number.isFinite(value)) throw new InvalidArgumentError('Expected a number, such as 2.5.');
  return value;
}

export function numberFlag(
  flags: string,
  description: string,
  expected?: [string, (value: number) => boolean],
): Option {
  return new Option(flags, description).argParser((text) => {
    const value = toNumber(text);
    if (expected && !expected[1](value)) throw new InvalidArgumentError(`Expected ${expected[0]}.`);
    return value;
  });
}

function choiceFlag(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, `${choices.join(', ')}: ${description}`).argParser((text) => {
    const choice = text.trim().toLowerCase();
    if (!choices.includes(choice)) throw new InvalidArgumentError(`Expected one of ${choices.join(', ')}.`);
    return choice;
  });
}

function separatorFlag(flags: string, description: string): Option {
  const named = new Map(Object.entries({ tab: '\t', '\\t': '\t', space: ' ' }));
  return new Option(flags, description).argParser((text) => {
    if (text === '' || /["\r\n]/.test(text)) throw new InvalidArgumentError('Expected a character, "tab" or "space".');
    return named.get(text.toLowerCase()) ?? text;
  });
}

function toTarget(text: string): number | { percent: number } {
  if (!text.endsWith('%')) return toNumber(text);
  const percent = toNumber(text.slice(0, -1));
  if (percent <= 0 || percent > 100) throw new InvalidArgumentError('Expected a share above 0% and up to 100%.');
  return { percent };
}

const toLowerCase = (text: string): string => text.toLowerCase();
const under = (heading: string, options: Option[]): Option[] => options.map((option) => option.helpGroup(heading));
const byDefault = (key: keyof typeof PROBLEM_DEFAULTS): string => `(default: ${PROBLEM_DEFAULTS[key]})`;

export function problemFlags(): Option[] {
  return under('Problem:', [
    new Option('--objective <name>', `${OBJECTIVE_NAMES.join(', ')}, or the path of your own module`),
    new Option('--target <value>', 'the value to reach at the least weight; for coverage also a share, such as 90%')
      .argParser(toTarget)
      .conflicts('budget'),
    numberFlag('--budget <weight>', 'the weight within which to reach the most value'),
    numberFlag('--epsilon <e>', `smaller stores more and finds cheaper answers ${byDefault('epsilon')}`),
    numberFlag('--bound <weight>', 'a weight that the optimum is known not to exceed'),
    choiceFlag('--mode <mode>', `reach the whole target, or stop where the paper does ${byDefault('mode')}`, MODES),
    choiceFlag('--algorithm <name>', 'how often to read the input (default: single-pass)', ALGORITHMS),
    choiceFlag('--maximizer <name>', `for objectives that are not monotone ${byDefault('maximizer')}`, MAXIMIZERS),
    numberFlag('--seed <n>', `seeds the search and the randomized maximizer ${byDefault('seed')}`),
    numberFlag('--effort <factor>', `scales the local search; 0 turns it off ${byDefault('effort')}`),
    numberFlag('--max-stored-elements <n>', `the most elements to hold ${byDefault('maxStoredElements')}`),
    numberFlag('--max-guesses <n>', `the most guesses to hold ${byDefault('maxGuesses')}`),
  ]);
}

export function objectiveFlags(): Option[] {
  return under('Objective:', [
    new Option('--item-values <file>', 'coverage, diverse-coverage: a table of items and their values'),
    numberFlag('--lambda <factor>', 'diverse-coverage: the penalty on similar pairs'),
    new Option('--concave <name>', 'features: sqrt, log1p or cap').argParser(toLowerCase),
    numberFlag('--cap <value>', 'features: the most that one feature counts'),
    new Option('--references <file>', 'facility-location: the points to represent'),
    new Option('--similarity <name>', 'facility-location: cosine, rbf or dot').argParser(toLowerCase),
    numberFlag('--bandwidth <width>', 'facility-location, log-det: the width of the RBF kernel'),
    numberFlag('--sigma <noise>', 'log-det: σ'),
    numberFlag('--dimensions <n>', 'log-det: the length that every vector must have'),
  ]);
}

export function inputFlags(): Option[] {
  const isLine = (value: number): boolean => Number.isInteger(value) && value >= 0;
  return under('Input:', [
    choiceFlag('--format <name>', 'the first four and ARFF need no flag', FILE_FORMATS),
    new Option('--id <field>', 'the field or column of the id (default: id)'),
    new Option('--number-rows', 'number the records from 1 in place of reading an id').conflicts('id'),
    new Option('--weight <field>', 'the field or column of the weight (default: weight, or 1 without it)'),
    new Option(
      '--payload <field>',
      `the field or column of the payload, or several columns: "x,y", "first..last", "pixel*"; ` +
        `also spelled ${PAYLOAD_ALIASES.map((name) => `--${name}`).join(', ')}`,
    ),
    ...PAYLOAD_ALIASES.map((name) => new Option(`--${name} <field>`).conflicts('payload').hideHelp()),
    new Option('--group-by <field>', 'give each value of this field a problem of its own'),
    new Option('--skip-invalid', 'count bad records and go on'),
    new Option('--encoding <name>', 'the text encoding, such as utf-8, utf-16le or windows-1250'),
    separatorFlag('--delimiter <char>', 'what separates the cells of a row'),
    separatorFlag('--list-separator <char>', 'what separates the entries of a list in one cell'),
    choiceFlag('--decimal <mark>', 'the decimal mark', DECIMAL_MARKS),
    numberFlag('--header-line <n>', "the line of a table's header; 0 if it has none", ['a line number or 0', isLine]),
    new Option('--directed', 'keep each edge of an edge list to the direction given'),
  ]);
}
