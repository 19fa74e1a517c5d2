import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { vertexCover } from '../support/graphs.js';
import { scratchFolder } from './folder.js';
import { run } from './in-process.js';

const MAIN = join(import.meta.dirname, '../../dist/cli/main.js');
const COVER = ['--objective', 'coverage', '--json'];

const file = scratchFolder();
const asLines = (records: object[]): string => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const parseLines = (lines: string) =>
  lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const hard = vertexCover(100);
const grouped = file('grouped.jsonl', asLines(['a', 'b', 'c'].flatMap((g) => hard.map((one) => ({ ...one, g })))));

/** Solves by a clock that moves on a millisecond whenever it is read. */
async function solveTimed(path: string, flags: string) {
  let time = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => time++);
  onTestFinished(() => clock.mockRestore());
  const { stdout } = await run('solve', path, ...COVER, ...flags.split(' '));
  return { solutions: parseLines(stdout), time };
}

describe('--time-limit', () => {
  it.each(['', ' --curve 80%,90%', ' --prove', ' --algorithm multi-pass'])(
    'is for all groups together%s',
    async (more) => {
      const { solutions, time } = await solveTimed(grouped, `--target 100% --group-by g --time-limit 500ms${more}`);
      expect(time).toBeGreaterThanOrEqual(500);
      expect(time).toBeLessThan(1000);
      expect(solutions.map(({ status }) => status)).toEqual(['met', 'met', 'met']);
      expect(JSON.stringify(solutions)).not.toContain('before the search began');
    },
  );

  it('reads a long file again for the elements that the guesses turned down', async () => {
    const ITEMS = Array.from({ length: 100 }, (_, at) => `i${at}`);
    // The last two are the optimum, and the second adds too little for any guess.
    const records = [
      ...Array.from({ length: 4000 }, (_, at) => ({ id: `all${at}`, weight: 100, items: ITEMS })),
      { id: 'most', weight: 60, items: ITEMS.slice(1) },
      { id: 'rest', weight: 30, items: ITEMS.slice(0, 1) },
    ];
    const [path, output] = [file('long.jsonl', asLines(records)), file('chosen.jsonl')];
    expect(parseLines((await run('solve', path, ...COVER, '--target', '100')).stdout)).toMatchObject([{ weight: 100 }]);
    const { solutions } = await solveTimed(path, `--target 100 --time-limit 300ms --output ${output}`);
    expect(solutions).toMatchObject([{ weight: 90, elements: ['most', 'rest'] }]);
    expect(parseLines(readFileSync(output, 'utf8'))).toEqual(records.slice(-2));
  });

  it('needs a unit', async () => {
    const result = await run('solve', grouped, ...COVER, '--target', '1', '--time-limit', '30');
    expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/--time-limit must be .* such as 30s/) });
  });
});

it('Ctrl-C during the search gives the best answer so far, with a note', async () => {
  const flags = ['--target', '800', '--curve', '400', '--time-limit', '1d'];
  const child = spawn(process.execPath, [MAIN, 'solve', '-', ...COVER, ...flags]);
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.end(asLines(hard));
  // The command listens before it says this, and then cannot end by itself.
  let stderr = '';
  child.stderr.on('data', (chunk) => {
    if (!child.killed && (stderr += chunk).includes('Ctrl-C')) child.kill('SIGINT');
  });
  const [stdout, [code]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  expect(code).toBe(0);
  const { elements, notes, curve } = JSON.parse(stdout);
  expect(new Set(hard.filter(({ id }) => elements.includes(id)).flatMap(({ items }) => items)).size).toBe(800);
  expect(notes).toContainEqual(expect.stringContaining('interrupted'));
  expect(curve[0]).toMatchObject({ target: 400, status: 'met' });
});
