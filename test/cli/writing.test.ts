import { spawnSync } from 'node:child_process';
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();
const TABLE = 'id,weight,items\na,1,x\nb,1,y\n"c,d",5,x|y\n';
const CHOSEN = 'id,weight,items\na,1,x\nb,1,y\n';
const input = file('in.csv', TABLE);
const long = file('long.csv', `id,items,more\na,x,${'z'.repeat(200_000)}\n`);
const MAIN = join(import.meta.dirname, '../../dist/cli/main.js');

/** `cover` is the built command. A limit on a file's size cuts a write short, as a full disk does. */
function shell(script: string) {
  const start = `sc() { "${process.execPath}" "${MAIN}" "$@"; }; cover() { sc solve "$@" --objective coverage --target 100%; }`;
  return spawnSync('sh', ['-c', `${start}; ${script}`], { cwd: dirname(input), encoding: 'utf8' });
}

describe('a write that is cut short', () => {
  it.each([`cover ${long} -o -`, 'sc solve --help'])('fails on stdout: %s', (command) => {
    const result = shell(`ulimit -f 1; ${command} > cut.txt`);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('error: cannot write the result') });
  });

  it('leaves the former file of --output, and nothing beside it', () => {
    const out = file('kept/out.csv', 'former');
    const result = shell(`ulimit -f 1; cover ${long} -o ${out}`);
    expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(`cannot write ${out}`) });
    expect(readFileSync(out, 'utf8')).toBe('former');
    expect(readdirSync(dirname(out))).toEqual(['out.csv']);
  });

  it('is no fault if the reader has left', () => {
    expect(shell(`cover ${long} -o - | head -c 2`)).toMatchObject({
      stdout: 'id',
      stderr: expect.not.stringMatching(/error/i),
    });
  });
});

describe('--output', () => {
  it.each([['former'], [undefined]])('writes through a link, to a file that holds %s', async (former) => {
    const [real, link] = [file(`real-${former}.csv`, former), file(`link-${former}.csv`)];
    symlinkSync(real, link);
    await solutionOf(input, `-o ${link}`);
    expect([lstatSync(link).isSymbolicLink(), readFileSync(real, 'utf8')]).toEqual([true, CHOSEN]);
  });

  it("keeps the file's mode", async () => {
    const out = file('private.csv', 'former');
    chmodSync(out, 0o660);
    await solutionOf(input, `-o ${out}`);
    expect(statSync(out).mode & 0o777).toBe(0o660);
  });

  it.each([
    'cover in.csv -o /dev/stdout | cat',
    'cover in.csv -o /dev/stdout > all.txt; cat all.txt',
    'mkfifo fifo; cat fifo & cover in.csv -o fifo > summary.txt; wait; test -p fifo && cat summary.txt',
  ])('works in %s', (script) => {
    expect(shell(script).stdout).toContain(`${CHOSEN}met:`);
  });

  const FLAGS = ['weights', 'references', 'needs', 'item-values', 'previous', 'pin-file', 'exclude-file', 'objective'];
  it.each(FLAGS)('refuses the file of --%s, under any name', async (flag) => {
    const path = file(`${flag}.mjs`, 'a,1');
    for (const link of [linkSync, symlinkSync]) {
      const other = file(`${flag}-${link.name}`);
      link(path, other);
      const result = await cover(input, `--${flag} ${path} -o ${other}`);
      expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('which would be lost') });
    }
  });

  it.each(['config.yaml', 'values.csv', 'password.txt'])('refuses %s of a configuration', async (name) => {
    file('values.csv', 'x,2');
    file('password.txt', 'secret');
    const config = file(
      'config.yaml',
      `applicationId: a
kafka: { brokers: [localhost:9092], sasl: { mechanism: plain, username: u, passwordFile: password.txt } }
input: { topic: t }
problem: { objective: coverage, target: 1, itemValues: values.csv }`,
    );
    expect((await cover(input, `--config ${config} -o ${file(name)}`)).stderr).toContain('which would be lost');
  });
});

describe('a file of ids', () => {
  it.each([
    ['a\n\n b \n', 'utf8'],
    ['\ufeffa\r\nb\r\n', 'utf16le'],
    ['a\rb', 'utf8'],
  ] as const)('excludes %j in %s', async (text, encoding) => {
    const ids = file('ids.txt', Buffer.from(text, encoding));
    expect(await solutionOf(input, `--exclude-file ${ids}`)).toMatchObject({ elements: ['c,d'] });
    expect(await solutionOf(input, `--pin-file ${ids} --budget 9`)).toMatchObject({ elements: ['a', 'b'] });
  });

  it('adds to the flag, keeps commas, and may be empty', async () => {
    const flags = ['c,d', '', '\n'].map((text, at) => `--pin-file ${file(`pins-${at}`, text)}`);
    expect(await solutionOf(input, `--pin a ${flags.join(' ')}`)).toMatchObject({ elements: ['a', 'c,d'] });
  });

  it('gets a note if it is empty, since a failed export looks the same', async () => {
    expect((await cover(input, `--exclude-file ${file('none.txt', '')}`)).stderr).toContain('none.txt lists no ids');
  });

  it('cannot share stdin with the input', async () => {
    expect((await cover('-', '--exclude-file -')).stderr).toContain('stdin cannot be both');
  });
});

it('a table of weights may come through a pipe', () => {
  const items = file('items.csv', 'id,items\na,x\nb,x\n');
  const result = shell(`printf 'id,weight\\na,5\\nb,2\\n' | cover ${items} --weights /dev/stdin --json`);
  expect(JSON.parse(result.stdout)).toMatchObject({ elements: ['b'], weight: 2 });
});
