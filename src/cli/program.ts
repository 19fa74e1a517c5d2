import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { ACCOUNT_FLAGS, answerFlags } from './flags/answer.js';
import { inputFlags } from './flags/input.js';
import { choiceFlag, numberFlag } from './flags/kinds.js';
import { objectiveFlags } from './flags/objective.js';
import { problemFlags } from './flags/problem.js';
import { ruleFlags, whereFlag } from './flags/rules.js';
import { HELP_DETAILS } from './help.js';

const manifest = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
  description: string;
};

const EXIT_CODES = 'Exit codes: 0 with an answer, 1 on a failure, 2 on wrong usage or input, 3 when solve ends short.';

const examples = (lines: readonly string[]): string =>
  `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${lines.map((line) => `  streamcover ${line}`).join('\n')}`;

const configFlag = (): Option =>
  new Option('-c, --config <file>', 'the configuration, in YAML or JSON').makeOptionMandatory();

interface CommandSpec {
  readonly summary: string;
  readonly description: string;
  /** By the option that each becomes. */
  readonly arguments?: Readonly<Record<string, [name: string, description: string]>>;
  readonly flags: readonly Option[];
  readonly examples: readonly string[];
  /** A command's module loads only when it runs, so that `solve` on a file loads no Kafka code. */
  readonly load: () => Promise<(options: never) => Promise<number>>;
}

const commands = (): Record<string, CommandSpec> => ({
  solve: {
    summary: 'solve a problem on a file, with no broker',
    description: 'Finds the cheapest subset of a file that reaches a target, or the best one within a budget.',
    arguments: {
      file: ['[file]', "the input, gzipped or not; - for stdin; none for the input topic of --config's file"],
    },
    flags: [
      new Option('--json', 'print the solution as JSON, one line for each group'),
      ...answerFlags(),
      new Option('-o, --output <file>', "write the chosen records whole, in the input's format; - for stdout"),
      new Option('-c, --config <file>', 'take the problem and the fields from this configuration; flags override it'),
      ...problemFlags(),
      ...ruleFlags(),
      ...objectiveFlags(),
      ...inputFlags(),
    ],
    examples: [
      'solve tests.jsonl --objective coverage --target 100%',
      'solve sites.csv --objective coverage --target 30000 --id zip --weight rent --items serves -o depots.csv',
      'solve sites.csv --config depots.yaml --target 99% --curve 80%,90%,95% --assign served.csv --report depots.html',
      'solve sites.csv --config depots.yaml --where status=open --at-least region=2 --at-most landlord=3',
      'solve graph.txt.gz --format snap --objective cut --budget 50 --json',
      'solve --config depots.yaml --algorithm multi-pass',
    ],
    load: async () => (await import('./solve.js')).solve,
  },
  run: {
    summary: 'run one member of the service',
    description: 'Runs one member of the service until SIGTERM. Variables named STREAMCOVER_* override the file.',
    flags: [configFlag()],
    examples: ['run --config depots.yaml'],
    load: async () => (await import('./run.js')).run,
  },
  produce: {
    summary: 'send a file to the input topic, or to the demand topic',
    description: 'Sends a file to the input topic, in the shape that the service with the same configuration reads.',
    arguments: { file: ['<file>', 'the input, gzipped or not; - for stdin'] },
    flags: [
      configFlag(),
      new Option('--demand', 'send the items or points to be served to demand.topic'),
      choiceFlag('--numbers <kind>', "with --demand: what the items' numbers are, if no name says", [
        'needs',
        'values',
      ]),
      new Option('--avro', 'send Avro through the schema registry, in place of JSON'),
      numberFlag('--rate <n>', 'send at most this many records a second', ['a number above 0', (n) => n > 0]),
      numberFlag('--within <n>', 'a cell of a matrix covers its column if it is at most this', [
        'a number ≥ 0',
        (n) => n >= 0,
      ]),
      numberFlag('--min-similarity <n>', 'or if it is at least this').conflicts('within'),
      whereFlag('--where <field=values>', "send only the records that match; the configuration's where is not applied"),
      ...inputFlags(),
    ],
    examples: [
      'produce sites.csv --config depots.yaml',
      'produce customers.csv --demand --config depots.yaml',
      'produce retail.dat.gz --format baskets --config baskets.yaml --avro --rate 1000',
    ],
    load: async () => (await import('./produce.js')).produce,
  },
  solution: {
    summary: "print the service's latest solution",
    description: 'Prints the latest solution of each group from the solutions topic.',
    flags: [
      configFlag(),
      new Option('--json', 'print JSON, one line for each solution'),
      new Option('-f, --follow', 'go on printing solutions as they are published').conflicts([...ACCOUNT_FLAGS]),
      new Option('--group <name>', 'print only this group'),
      ...answerFlags(),
      new Option('--verbatim', "in --assign, add no ' to keep a spreadsheet from running a cell as a formula"),
    ],
    examples: ['solution --config depots.yaml --follow', 'solution --config depots.yaml --explain --assign served.csv'],
    load: async () => (await import('./solution.js')).solution,
  },
  why: {
    summary: 'say why an element is in the answer, or is not',
    description: "Says what became of one id, in the service's answer or in that of a file.",
    arguments: {
      element: ['<id>', "the element's id"],
      file: ['[file]', "a file to solve, with the flags of solve; none for the service's answer"],
    },
    flags: [
      new Option('-c, --config <file>', 'the configuration, in YAML or JSON'),
      new Option('--json', 'print JSON, one line for each group that has the id'),
      new Option('--group <name>', 'look only in this group'),
      ...[...problemFlags(), ...ruleFlags(), ...objectiveFlags(), ...inputFlags()].map((flag) => flag.hideHelp()),
    ],
    examples: ['why harbour --config depots.yaml', 'why test_refund tests.jsonl --objective coverage --target 100%'],
    load: async () => (await import('./why.js')).why,
  },
  doctor: {
    summary: 'check the set-up and say what to fix',
    description: 'Checks the configuration, the connection, the topics, the registry and a sample of the input.',
    flags: [configFlag()],
    examples: ['doctor --config depots.yaml'],
    load: async () => (await import('./doctor.js')).doctor,
  },
  reset: {
    summary: "delete the service's state, to start again",
    description:
      "Deletes the service's own topics and offsets, after showing them and asking. It keeps the input topic.",
    flags: [configFlag(), new Option('-y, --yes', 'do not ask')],
    examples: ['reset --config depots.yaml'],
    load: async () => (await import('./reset.js')).reset,
  },
});

export function createProgram(setExitCode: (code: number) => void): Command {
  const firstSteps = ['solve tests.jsonl --objective coverage --target 100%', 'run --config depots.yaml'];
  const program = new Command('streamcover')
    .description(`${manifest.description}.`)
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('Add --help for the flags and an example.')
    .addHelpText('after', `${examples(firstSteps)}\n\n${EXIT_CODES}`);

  for (const [name, spec] of Object.entries(commands())) {
    const command = program.command(name).summary(spec.summary).description(spec.description);
    for (const argument of Object.values(spec.arguments ?? {})) command.argument(...argument);
    for (const flag of spec.flags) command.addOption(flag);
    command.addHelpText('after', examples(spec.examples) + (name === 'solve' ? `\n\n${EXIT_CODES}` : ''));
    command.addHelpText('after', HELP_DETAILS[name] ?? '').action(async () => {
      const action = await spec.load();
      const named = Object.keys(spec.arguments ?? {}).map((key, at) => [key, command.args[at]]);
      setExitCode(await action({ ...command.opts<object>(), ...Object.fromEntries(named) } as never));
    });
  }
  return program;
}
