// What a built package offers with no broker. It looks only at what a user can: files, help and output.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import { commandOf } from '../release/build.js';
import { readJson } from '../release/fixtures.js';
import { describeDeclarations } from './declarations.js';
import { shapeOf, sorted, type Surface } from './lines.js';

function run(root: string, args: string[], input = '') {
  return spawnSync(process.execPath, [commandOf(root), ...args], { input, encoding: 'utf8' });
}

function describeFiles(root: string): string[] {
  const { bin, exports } = readJson(root, 'package.json');
  return [
    ...Object.keys(bin).map((name) => `command ${name}`),
    ...Object.keys(exports).map((path) => `path ${path}`),
    ...readdirSync(join(root, 'schemas')).map((name) => `file schemas/${name}`),
  ];
}

/** A flag's line in the help. Its description may start with its choices, or with the objectives that it is for. */
const FLAG = /^ {2}(?:(?<short>-\w), )?(?<long>--[\w-]+)(?<value> <\S+>)?\s+(?:(?<choices>[\w-]+(?:,\s+[\w-]+)+):)?/gm;

function flagsIn(command: string, help: string, objectives: string[]): string[] {
  return [...help.matchAll(FLAG)].flatMap((match) => {
    const { short, long, value, choices } = match.groups!;
    const taken = choices?.split(/,\s+/).filter((choice) => !objectives.includes(choice)) ?? [];
    return [
      `${command} ${long}${value ? ' VALUE' : ''}`,
      ...(short ? [`${command} ${short} is ${long}`] : []),
      ...taken.map((choice) => `${command} ${long} takes ${choice}`),
    ];
  });
}

function describeFlags(root: string, objectives: string[]): string[] {
  const help = run(root, ['--help']).stdout;
  const listed = help.split('\nCommands:\n')[1].split('\n\n')[0];
  const commands = listed.match(/(?<=^ {2})[\w-]+/gm)!.filter((name) => name !== 'help');
  const helps = [['streamcover', help], ...commands.map((name) => [name, run(root, [name, '--help']).stdout])];
  return helps.flatMap(([command, text]) => flagsIn(command, text, objectives));
}

function describeSolve(root: string): string[] {
  const solve = (target: string) => {
    const flags = ['--format', 'jsonl', '--objective', 'coverage', '--target', target, '--json'];
    return run(root, ['solve', '-', ...flags], '{"id":"a","items":["x","y"]}\n');
  };
  const met = solve('2');
  return [
    ...shapeOf(JSON.parse(met.stdout), '--json'),
    `a met target exits with ${met.status}`,
    `a missed target exits with ${solve('9').status}`,
    `a wrong flag exits with ${solve('none').status}`,
  ];
}

/** Each key of a JSON Schema, with the types and the choices that it takes, and its default. */
function describeKeys(schema, path: string): string[] {
  const { type = [], properties = {}, items, anyOf = [], oneOf = [], const: only } = schema;
  const choices = schema.enum ?? (only === undefined ? [] : [only]);
  return [
    ...[type].flat().map((name) => `${path} takes ${name}`),
    ...choices.map((choice) => `${path} takes ${JSON.stringify(choice)}`),
    ...('default' in schema ? [`${path} defaults to ${JSON.stringify(schema.default)}`] : []),
    ...Object.entries(properties).flatMap(([key, child]) => describeKeys(child, path ? `${path}.${key}` : key)),
    ...(items ? describeKeys(items, `${path}[]`) : []),
    ...[...anyOf, ...oneOf].flatMap((branch) => describeKeys(branch, path)),
  ];
}

export async function describePackage(root: string): Promise<Surface> {
  const library = await import(pathToFileURL(join(root, 'dist/index.js')).href);
  const { properties } = readJson(root, 'schemas/config.schema.json');
  const objectives = properties.problem.properties.objective.examples;
  const chart = parse(readFileSync(join(root, 'helm/streamcover/values.yaml'), 'utf8'));
  return {
    package: sorted(describeFiles(root)),
    exports: sorted(Object.keys(library)),
    declarations: sorted(describeDeclarations(root)),
    objectives: sorted(objectives),
    flags: sorted(describeFlags(root, objectives)),
    solve: sorted(describeSolve(root)),
    configuration: sorted(describeKeys({ properties }, '')),
    helm: sorted(shapeOf(chart, 'values').filter((line) => !line.includes(': '))),
  };
}
