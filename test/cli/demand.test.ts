// What `solve` takes the demand to be: all of it or the reachable part, and each group's own.
import { describe, expect, it } from 'vitest';
import { scratchFolder } from './folder.js';
import { run } from './in-process.js';

const folder = scratchFolder();

async function solve(input: string, flags: string, files = {}) {
  const located = flags.split(' ').map((word) => (word in files ? folder(word, files[word]) : word));
  const { code, stdout, stderr } = await run('solve', folder('input.txt', input), ...located, '--json');
  return { code, stderr, solutions: stdout.split('\n').flatMap((line) => (line ? JSON.parse(line) : [])) };
}

describe('a share', () => {
  const sites = 'id,x,y\nA,0,0\nB,10,0\n';
  const files = { 'far.csv': 'id,x,y\np,0,1\nq,10,1\nr,50,50\ns,60,60\n' };
  const flags = '--objective radius --references far.csv --within 2 --target 90%';

  it.each(['', ' --algorithm multi-pass', ' --prove', ' --pin A'])('says how much of all it serves%s', async (more) => {
    const { solutions } = await solve(sites, flags + more, files);
    expect(solutions).toMatchObject([{ status: 'met', total: 4, unreachable: 2 }]);
    expect(solutions[0].notes).toContainEqual(expect.stringMatching(/50% of the whole demand of 4.*--share-of all/));
  });

  it('is short of all', async () => {
    const { code, solutions } = await solve(sites, `${flags} --share-of all`, files);
    expect([code, solutions]).toMatchObject([3, [{ status: 'short', target: 4, value: 2 }]]);
  });

  it("counts a matrix's columns that nothing covers", async () => {
    const matrix = 'id,a,b,c,d\nx,1,0,0,0\ny,0,1,1,0\n';
    const { solutions } = await solve(matrix, '--objective coverage --target 100% --share-of all');
    expect(solutions).toMatchObject([{ status: 'approximate', target: 4, total: 4, unreachable: 1 }]);
  });

  it('must be one for --share-of', async () => {
    const { code, stderr } = await solve(sites, '--objective coverage --target 90 --share-of all');
    expect([code, stderr]).toEqual([2, expect.stringContaining('--share-of goes with a share')]);
  });
});

describe('references that have the field of groups', () => {
  const sites = 'id,brand,x,y\nA,red,0,0\nB,red,10,0\nC,blue,0,0\nD,green,0,0\n';
  const files = { 'people.csv': 'id,brand,x,y\np,red,10,1\nq,blue,0,1\nr,blue,10,1\ns,pink,0,0\n' };
  const flags = '--objective radius --references people.csv --within 2 --group-by brand --target 100%';

  it.each(['', ' --algorithm multi-pass', ' --prove --explain'])('are split by it%s', async (more) => {
    const { code, solutions } = await solve(sites, flags + more, files);
    expect(solutions).toMatchObject([
      { group: 'blue', elements: ['C'], total: 2, unreachable: 1 },
      {
        group: 'green',
        elements: [],
        total: 0,
        notes: expect.arrayContaining([expect.stringContaining('nothing to serve')]),
      },
      { group: 'pink', elements: [], total: 1, status: 'short' },
      { group: 'red', elements: ['B'], total: 1, unreachable: 0 },
    ]);
    expect(code).toBe(3);
  });

  it('take their needs by id', async () => {
    const { solutions } = await solve(sites, `${flags} --needs wanted.txt`, { ...files, 'wanted.txt': 'p\nq\n' });
    expect(solutions.map(({ group, total, status }) => [group, total, status])).toEqual([
      ['blue', 1, 'met'],
      ['green', 0, 'met'],
      ['red', 1, 'met'],
    ]);
  });

  it('give each class its own most typical vector', async () => {
    const degrees = { cat: [0, 10, 20], dog: [60, 70, 80, 85, 90] };
    const at = (angle) => [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
    const rows = Object.entries(degrees)
      .flatMap(([label, all]) => all.map((angle) => JSON.stringify({ id: label + angle, label, vector: at(angle) })))
      .join('\n');
    const flags = '--objective facility-location --references rows.jsonl --budget 1 --group-by label';
    const { solutions } = await solve(rows, flags, { 'rows.jsonl': rows });
    expect(solutions.flatMap(({ elements }) => elements)).toEqual(['cat10', 'dog80']);
    expect(solutions.flatMap(({ notes }) => notes)).toEqual([]);
  });
});

describe('an excluded id', () => {
  const input = '{"id":"big","items":["a","b"]}\n{"id":"dear","weight":1e9,"items":["a"]}\n{"id":"b","items":["b"]}\n';

  it('gets a note if it matches nothing', async () => {
    const { solutions } = await solve(input, '--objective coverage --target 1 --exclude Big,dear');
    expect(solutions[0].notes).toContain('1 excluded id matches no element: Big');
  });

  it('that names a file points to --exclude-file', async () => {
    const { stderr } = await solve(input, '--objective coverage --target 1 --exclude ids.txt', { 'ids.txt': 'big' });
    expect(stderr).toContain('--exclude-file');
  });
});
