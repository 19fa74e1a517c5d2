import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { Command } from '../support/service-process.js';

/** The examples import the package by its name, so these run what is built in dist/. */
async function outputOf(example: string): Promise<string[]> {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', `examples/${example}.ts`]);
  return stdout.trim().split(/\n\s*/);
}

test('test-suite finds the quickest tests that cover every branch', async () => {
  expect(await outputOf('test-suite')).toEqual([
    '4 of 8 tests cover 7 branches in 24 s, not 96 s:',
    'empties the cart',
    'retries a declined card',
    'sends a receipt',
    'bounces a receipt',
  ]);
});

test('varied-sample has a ticket of every topic, the rarest too', async () => {
  const [, ...sample] = await outputOf('varied-sample');
  const topics = sample.map((id) => id.split('-')[0]);
  expect(topics.sort()).toEqual(['billing', 'login', 'outage', 'privacy', 'returns', 'shipping']);
});

test('custom-objective passes its check and finds the cheapest sensors', async () => {
  expect(await outputOf('custom-objective')).toEqual([
    'Sensors at school, market, harbour, park cost 1000, and notice 3.13 of 4 leaks on average.',
  ]);
});

test('the command line takes the same module, and names a record that it refuses', async () => {
  const objective = ['--objective', './examples/leak-detection.mjs'];
  const command = new Command(['solve', '-', ...objective, '--target', '0.75', '--json', '--skip-invalid']);
  const chances = [{ north: 0.5 }, { north: 7 }, { north: 0.5 }];
  command.child.stdin.end(chances.map((entry, id) => `${JSON.stringify({ id, chances: entry })}\n`).join(''));
  const { stdout, stderr } = await command.exited;
  expect(stderr).toMatch(/line 2: .*expected a chance from 0 to 1/);
  expect(JSON.parse(stdout)).toMatchObject({ status: 'met', value: 0.75, elements: ['0', '2'] });
});
