import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hiddenByALimit, plantedRecords } from '../core/bounds/instances.js';
import { Command } from '../support/service-process.js';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();
const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const records = plantedRecords();
const planted = file('planted.jsonl', jsonLines(records));
const FLAGS = '--target 60 --epsilon 0.9 --prove';

test('--prove finds what one pass turned down, says so, and writes those records', async () => {
  const plain = await solutionOf(planted, '--target 60 --epsilon 0.9');
  expect(plain.weight).toBeGreaterThan(108);
  expect(plain.lowerBound).toBeNull();

  const output = file('chosen.jsonl', '');
  expect((await cover(planted, `${FLAGS} --output ${output}`)).stdout).toContain('proved: optimal');
  expect(readFileSync(output, 'utf8')).toBe(jsonLines(records.slice(-12)));
});

test('a pipe is proved too, and each group by itself', async () => {
  const doubled = records.map((record) => ({ ...record, weight: 2 * record.weight, region: 'b' }));
  const command = new Command(
    `solve - --objective coverage ${FLAGS} --effort 0.01 --group-by region --json`.split(' '),
  );
  command.child.stdin.end(jsonLines([...records.map((record) => ({ ...record, region: 'a' })), ...doubled]));
  const lines = (await command.exited).stdout.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { group: 'a', weight: 108, lowerBound: 108, gap: 0 },
    { group: 'b', weight: 216, lowerBound: 216, gap: 0 },
  ]);
});

// Half of each would do, which is what a bound counts on.
const triangle = file(
  'triangle.jsonl',
  jsonLines(['ab', 'bc', 'ca'].map((id) => ({ id, weight: 1.5, items: [...id] }))),
);

test.each([
  ['--target 3', /at most 33\.[4-9]% above the optimum, which weighs at least 2\.2[45]/],
  ['--budget 2.25', /at most 33\.[4-9]% below the optimum, which is worth at most 3\n/],
])('with %s, an input that is all stored gets its sentence unasked', async (goal, sentence) => {
  expect((await cover(triangle, goal)).stdout).toMatch(sentence);
});

test('a file is read again, unasked, for what --at-most calls for', async () => {
  const hidden = file('hidden.jsonl', jsonLines(hiddenByALimit()));
  expect(await solutionOf(hidden, '--target 8 --at-most owner=1')).toMatchObject({ status: 'met', weight: 51 });
});
