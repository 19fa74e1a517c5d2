import { Option } from 'commander';
import type { WhereOption } from '../../records/fields/where.js';
import {
  CELL_KINDS,
  DECIMAL_MARKS,
  FILE_FORMATS,
  REPEAT_RULES,
  type FileFields,
  type FileOptions,
} from '../../records/files/options.js';
import { choiceFlag, numberFlag, separatorFlag, under } from './kinds.js';

const PAYLOAD_ALIASES = ['items', 'edges', 'features', 'vector', 'point', 'interval'] as const;

/** The flags that `solve` and `produce` share. */
export interface InputFlags extends FileOptions, Partial<Record<(typeof PAYLOAD_ALIASES)[number], string>> {
  id?: string;
  weight?: string;
  payload?: string;
  quantity?: string;
  weights?: string;
  groupBy?: string;
  where?: WhereOption;
  skipInvalid?: boolean;
}

/** The mapping that the flags give, over the one from a configuration file. */
export function fieldsFromFlags(flags: InputFlags, configured: FileFields = {}): FileFields {
  const alias = PAYLOAD_ALIASES.map((name) => flags[name]).find((field) => field !== undefined);
  return {
    id: flags.id ?? configured.id,
    weight: flags.weight ?? configured.weight,
    payload: flags.payload ?? alias ?? configured.payload,
    quantity: flags.quantity,
    group: flags.groupBy ?? configured.group,
  };
}

export function inputFlags(): Option[] {
  const isLine = (value: number): boolean => Number.isInteger(value) && value >= 0;
  return under('Input:', [
    choiceFlag('--format <name>', 'only baskets, edge lists and OR-Library files need it', FILE_FORMATS),
    new Option('--id <field>', 'the field or column of the id (default: id)'),
    new Option('--number-rows', 'number the records from 1 in place of reading an id').conflicts('id'),
    new Option('--weight <field>', 'the field or column of the weight (default: weight, or 1 without it)'),
    new Option(
      '--weights <file>',
      "a table of ids and their weights, or a JUnit report of the tests' durations",
    ).conflicts('weight'),
    new Option(
      '--payload <field>',
      `the field or column of the payload, or several columns: "x,y", "first..last", "pixel*", or "file+line" for one item; ` +
        `also spelled ${PAYLOAD_ALIASES.map((name) => `--${name}`).join(', ')}`,
    ),
    ...PAYLOAD_ALIASES.map((name) => new Option(`--${name} <field>`).conflicts('payload').hideHelp()),
    new Option(
      '--quantity <field>',
      'with a row for each pair: the column of amounts or marks, or for --within of distances',
    ),
    new Option('--group-by <field>', 'give each value of this field a problem of its own'),
    choiceFlag(
      '--repeats <rule>',
      'what a repeated id means where its records disagree; merge keeps the largest weight',
      REPEAT_RULES,
    ),
    new Option('--transpose', 'elements and items change places, in a matrix or in lists'),
    choiceFlag('--cells <kind>', 'what a matrix or a list holds, where that is in doubt', CELL_KINDS),
    new Option('--missing <words>', "the cells that mean no item, such as NA,NULL; '' for none").argParser((text) =>
      text.split(',').map((word) => word.trim()),
    ),
    new Option('--sheet <name>', "a workbook's sheet, by name or number"),
    new Option('--skip-invalid', 'count bad records and go on'),
    new Option('--encoding <name>', 'the text encoding, such as utf-8, utf-16le or windows-1250'),
    separatorFlag('--delimiter <char>', 'what separates the cells of a row'),
    separatorFlag('--list-separator <char>', 'what separates the entries of a list in one cell, or none'),
    choiceFlag('--decimal <mark>', 'the decimal mark', DECIMAL_MARKS),
    numberFlag('--header-line <n>', "the line of a table's header; 0 if it has none", ['a line number or 0', isLine]),
    new Option('--verbatim', "neither add nor drop the ' that keeps a spreadsheet from running a cell as a formula"),
    new Option('--directed', 'keep each edge of an edge list to the direction given'),
  ]);
}
