import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { inputFlags } from './flags/input.js';
import { numberFlag } from './flags/kinds.js';
import { objectiveFlags } from './flags/objective.js';
import { problemFlags } from './flags/problem.js';
import { HELP_DETAILS } from './help.js';

const manifest = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
  description: string;
};

const EXIT_CODES = 'Exit codes: 0 with an answer, 1 on a failure, 2 on wrong usage or input, 3 when solve ends short.';

const examples = (...lines: string[]): string =>
  `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${lines.map((line) => `  streamcover ${line}`).join('\n')}`;

const configFlag = (): Option =>
  new Option('-c, --config <file>', 'the configuration, in YAML or JSON').makeOptionMandatory();

function declareSolve(program: Command): Command {
  const command = program
    .command('solve')
    .summary('solve a problem on a file, with no broker')
    .description('Finds the cheapest subset of a file that reaches a target, or the best one within a budget.')
    .argument('[file]', "the input, gzipped or not; - for stdin; none for the input topic of --config's file")
    .option('--json', 'print the solution as JSON, one line for each group')
    .option('--explain', 'list what each chosen element alone provides')
    .option('-o, --output <file>', "write the chosen records whole, in the input's format; - for stdout")
    .option('-c, --config <file>', 'take the problem and the fields from this configuration; flags override it')
    .addHelpText(
      'after',
      examples(
        'solve tests.jsonl --objective coverage --target 100%',
        'solve sites.csv --objective coverage --target 30000 --id zip --weight rent --items serves -o depots.csv',
        'solve graph.txt.gz --format snap --objective cut --budget 50 --json',
        'solve --config depots.yaml --algorithm multi-pass',
      ) + `\n\n${EXIT_CODES}`,
    );
  for (const flag of [...problemFlags(), ...objectiveFlags(), ...inputFlags()]) command.addOption(flag);
  return command;
}

function declareProduce(program: Command): Command {
  const command = program
    .command('produce')
    .summary('send a file to the input topic')
    .description('Sends a file to the input topic, in the shape that the service with the same configuration reads.')
    .argument('<file>', 'the input, gzipped or not; - for stdin')
    .addOption(configFlag())
    .option('--avro', 'send Avro through the schema registry, in place of JSON')
    .addOption(numberFlag('--rate <n>', 'send at most this many records a second', ['a number above 0', (n) => n > 0]))
    .addOption(
      numberFlag('--within <n>', 'a cell of a matrix covers its column if it is at most this', [
        'a number ≥ 0',
        (n) => n >= 0,
      ]),
    )
    .addHelpText(
      'after',
      examples(
        'produce sites.csv --config depots.yaml',
        'produce retail.dat.gz --format baskets --config baskets.yaml --avro --rate 1000',
      ),
    );
  for (const flag of inputFlags()) command.addOption(flag);
  return command;
}

function declareServiceCommand(program: Command, name: string, summary: string, description: string): Command {
  return program.command(name).summary(summary).description(description).addOption(configFlag());
}

/** Each command's module loads only when it runs, so that `solve` on a file loads no Kafka code. */
export function createProgram(setExitCode: (code: number) => void): Command {
  const program = new Command('streamcover')
    .description(`${manifest.description}.`)
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('Add --help for the flags and an example.')
    .addHelpText(
      'after',
      examples('solve tests.jsonl --objective coverage --target 100%', 'run --config depots.yaml') +
        `\n\n${EXIT_CODES}`,
    );

  const runs = (command: Command, load: () => Promise<(options: never) => Promise<number>>): void => {
    command.addHelpText('after', HELP_DETAILS[command.name()] ?? '').action(async () => {
      const action = await load();
      setExitCode(await action({ ...command.opts<object>(), file: command.args[0] } as never));
    });
  };

  runs(declareSolve(program), async () => (await import('./solve.js')).solve);
  runs(
    declareServiceCommand(
      program,
      'run',
      'run one member of the service',
      'Runs one member of the service until SIGTERM. Variables named STREAMCOVER_* override the file.',
    ).addHelpText('after', examples('run --config depots.yaml')),
    async () => (await import('./run.js')).run,
  );
  runs(declareProduce(program), async () => (await import('./produce.js')).produce);
  runs(
    declareServiceCommand(
      program,
      'solution',
      "print the service's latest solution",
      'Prints the latest solution of each group from the solutions topic.',
    )
      .option('--json', 'print JSON, one line for each solution')
      .option('-f, --follow', 'go on printing solutions as they are published')
      .option('--group <name>', 'print only this group')
      .addHelpText('after', examples('solution --config depots.yaml --follow')),
    async () => (await import('./solution.js')).solution,
  );
  runs(
    declareServiceCommand(
      program,
      'doctor',
      'check the set-up and say what to fix',
      'Checks the configuration, the connection, the topics, the registry and a sample of the input.',
    ).addHelpText('after', examples('doctor --config depots.yaml')),
    async () => (await import('./doctor.js')).doctor,
  );
  runs(
    declareServiceCommand(
      program,
      'reset',
      "delete the service's state, to start again",
      "Deletes the service's own topics and offsets, after showing them and asking. It keeps the input topic.",
    )
      .option('-y, --yes', 'do not ask')
      .addHelpText('after', examples('reset --config depots.yaml')),
    async () => (await import('./reset.js')).reset,
  );
  return program;
}
