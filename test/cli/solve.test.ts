// These run the built command.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { createRandom } from '../../src/core/search/random.js';
import { coverage, Engine, multiPassCover, readElement } from '../../src/index.js';
import { Command } from '../support/service-process.js';
import { scratchFolder } from './folder.js';

const file = scratchFolder();
const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const parseLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function streamcover(args, { stdin = '', ...options } = {}) {
  const command = new Command(args, options);
  command.child.stdin.end(stdin);
  return command.exited;
}
const solve = (path, flags, options?) => streamcover(['solve', path, ...flags.split(' ')], options);

// The cheapest cover of all four items is b and c.
const SMALL = [
  { id: 'a', weight: 9, items: [1, 2, 3, 4] },
  { id: 'b', weight: 2, items: [1, 2], note: 'kept' },
  { id: 'c', weight: 3, items: [3, 4] },
];
const small = file('small.jsonl', jsonLines(SMALL));

const random = createRandom(7);
const LONG = Array.from({ length: 12_000 }, (_, id) => ({
  id,
  weight: 1 + Math.floor(random() * 20),
  items: Array.from({ length: 4 }, () => Math.floor(random() * 60)),
  region: id % 3 === 0 ? 'north' : 'south',
}));
const long = file('long.jsonl.gz', gzipSync(jsonLines(LONG)));

describe('solve', () => {
  it("gives the library's solution, and says on stderr what it read", async () => {
    const engine = new Engine({ objective: coverage(), target: 50, epsilon: 0.4, seed: 3, effort: 0.01 });
    for (const record of LONG) engine.offer(record);
    const { code, stdout, stderr } = await solve(
      long,
      '--objective coverage --target 50 --epsilon 0.4 --seed 3 --effort 0.01 --json',
    );
    expect([code, JSON.parse(stdout), stderr]).toEqual([
      0,
      { ...engine.finish(), notes: ['the field "region" is not used'] },
      expect.stringMatching(/^note: .*\nread 12,000 elements with 60 distinct items in .*\n$/),
    ]);
  });

  it('prints a summary, and loads no Kafka code and no zod', async () => {
    const { stdout, stderr } = await solve(small, '--objective coverage --target 4', { env: { NODE_DEBUG: 'esm' } });
    expect(stdout).toMatch(/^met: value 4 of the target 4 with 2 elements, weighing 5\n {2}chosen: b, c\n/);
    expect(stderr).toContain('commander');
    expect(stderr).not.toMatch(/kafkajs|avsc|zod/);
  });

  it('exits with 3 when short, and says what was reachable', async () => {
    const { code, stdout } = await solve(small, '--objective coverage --target 100');
    expect([code, stdout]).toEqual([3, expect.stringMatching(/^short: .*reaches only 4/s)]);
  });

  it('keeps to a budget', async () => {
    const { code, stdout } = await solve(small, '--objective coverage --budget 5 --json');
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { budget: 5, value: 4, elements: ['b', 'c'] }]);
  });

  it('takes a share of the items from stdin, and leaves no temporary file', async () => {
    const temporary = dirname(file('temporary/file'));
    const options = { stdin: jsonLines(SMALL), env: { TMPDIR: temporary } };
    const { stdout } = await solve('-', '--objective coverage --target 40% --json', options);
    expect(JSON.parse(stdout)).toMatchObject({ status: 'met', target: 2, elements: ['b'] });
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('meets 100% of fractional item values', async () => {
    const values = file('values.csv', 'item,value\n1,0.1\n2,0.2\n3,0.3\n4,0.7');
    const { stdout } = await solve(small, `--objective coverage --target 100% --item-values ${values} --json`);
    expect(JSON.parse(stdout)).toMatchObject({ status: 'met', value: expect.closeTo(1.3), weight: 5 });
  });

  it('runs multi-pass for each group as the library does', async () => {
    const flags = '--objective coverage --target 30 --effort 0 --algorithm multi-pass --group-by region --json';
    const expected = ['north', 'south'].map(async (group) => {
      const objective = coverage();
      const elements = LONG.filter(({ region }) => region === group).map(({ id, weight, items }) =>
        readElement(objective, id, weight, items),
      );
      return {
        group,
        ...(await multiPassCover({ objective, target: 30, effort: 0 }, (offer) => elements.forEach(offer))),
      };
    });
    expect(parseLines((await solve(long, flags)).stdout)).toEqual(await Promise.all(expected));
  });

  it('takes the problem and the fields from a configuration, under its flags', async () => {
    const config = file(
      'config.yaml',
      `{ applicationId: a, kafka: { brokers: "localhost:1" }, problem: { objective: coverage, budget: 1 },
         input: { topic: t, fields: { id: zip, items: serves }, groupBy: region } }`,
    );
    const sites = file('sites.csv', 'zip,serves,region\n01,a|b,north\n02,a,south');
    const { code, stdout } = await solve(sites, `--config ${config} --target 2 --epsilon 0.1 --json`);
    expect([code, ...parseLines(stdout)]).toMatchObject([3, { group: 'north', elements: ['01'] }, { status: 'short' }]);
  });

  it("uses the user's module", async () => {
    const module = file(
      'best.mjs',
      `export default { name: 'best', field: 'score', monotone: true, value: (all) => Math.max(0, ...all.map((e) => e.payload)) }`,
    );
    const { stdout } = await solve(
      file('scores.csv', 'id,score\na,1\nb,7.5'),
      `--objective ${module} --target 7 --json`,
    );
    expect(JSON.parse(stdout)).toMatchObject({ value: 7.5, elements: ['b'] });
  });

  it('stops at a bad row, or skips and counts it', async () => {
    const path = file('bad.jsonl', `${jsonLines(SMALL)}{"id":"d","weight":"heavy","items":[]}\n`);
    const stopped = await solve(path, '--objective coverage --target 4');
    expect(stopped).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/^note: the field "note" is not used\nerror: .*line 4: field "weight".*\n$/),
    });
    const { code, stdout, stderr } = await solve(path, '--objective coverage --target 4 --skip-invalid --json');
    expect([code, JSON.parse(stdout).skipped, stderr]).toEqual([
      0,
      1,
      expect.stringContaining('skipped 1 invalid record'),
    ]);
  });

  it('ends quietly on a closed pipe', async () => {
    const command = new Command(['solve', small, '--objective', 'coverage', '--target', '4']);
    command.child.stdout.destroy();
    expect(await command.exited).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^note: the field "note" is not used\nread .*\n$/),
    });
  });
});

describe('--output', () => {
  it('writes the chosen records of a long pipe whole', async () => {
    const path = file('chosen.jsonl.gz');
    const { stdout } = await solve('-', `--objective coverage --target 60 --effort 0 --json -o ${path}`, {
      stdin: jsonLines(LONG),
    });
    expect(parseLines(gunzipSync(readFileSync(path)).toString())).toEqual(
      JSON.parse(stdout).elements.map((id) => LONG[id]),
    );
  });

  it.each(['single-pass', 'multi-pass'])(
    'picks the one that counts of records that share an id, in %s',
    async (algorithm) => {
      const stdin = jsonLines([{ id: 'b', items: [] }, ...SMALL, { id: 'a', items: [1] }]);
      const { stdout, stderr } = await solve(
        '-',
        `--objective coverage --target 4 --algorithm ${algorithm} --repeats last -o -`,
        {
          stdin,
        },
      );
      expect([parseLines(stdout), stderr]).toEqual([SMALL.slice(1), expect.stringMatching(/^met/m)]);
    },
  );
});

it.each([
  [small, '--objective coverage', /give --target or --budget/],
  [small, '--objective covrage --target 1', /did you mean coverage\?/],
  [small, '--objective coverage --target 1 --epsilon 2', /epsilon must be .*below 1, not 2/],
  [small, '--objective coverage --taget 1', /Did you mean --target/],
  [small, '--objective cut --target 50%', /share only for coverage/],
  [small, `--objective coverage --target 1 -o ${small}`, /is the input/],
  [file('absent.csv'), '--objective coverage --target 1', /cannot read .*absent.csv: no such file/],
])('exits with 2 and no stack on wrong usage %#', async (path, flags, message) => {
  const { code, stdout, stderr } = await solve(path, flags);
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it.each(['solve', 'run', 'produce', 'solution', 'doctor', 'reset'])('%s has help with an example', async (name) => {
  const { code, stdout } = await streamcover([name, '--help']);
  expect([code, stdout]).toEqual([0, expect.stringMatching(`Examples?:\n  streamcover ${name} `)]);
});
