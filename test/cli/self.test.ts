import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/cli/config/index.js';
import { loadProblemOf } from '../../src/cli/config/problem.js';
import { createRandom } from '../../src/core/search/random.js';
import { scratchFolder } from './folder.js';
import { cover, run, solutionOf } from './in-process.js';

const file = scratchFolder();
const PICK = '--objective facility-location';
const DEDUPLICATE = '--objective radius --min-similarity 0.9';

/** Sorted by cluster, each around one axis. */
function clusters(count: number, each: number, spread = 0.15) {
  const random = createRandom(7);
  return Array.from({ length: count * each }, (_, at) => {
    const cluster = Math.floor(at / each);
    const embedding = Array.from({ length: count }, (_, axis) => Number(axis === cluster) + spread * random());
    return { id: `r${at}`, half: at % 2 ? 'odd' : 'even', embedding };
  });
}

type Row = ReturnType<typeof clusters>[number];

const save = (name: string, rows: readonly object[]) => file(name, rows.map((row) => JSON.stringify(row)).join('\n'));
const dot = (a: number[], b: number[]) => a.reduce((sum, x, at) => sum + x * b[at]!, 0);
const cosine = ({ embedding: a }: Row, { embedding: b }: Row) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const nearest = (row: Row, all: Row[], ids: string[]) =>
  Math.max(...all.filter(({ id }) => ids.includes(id)).map((chosen) => cosine(row, chosen)));
const valueOf = (all: Row[], ids: string[]) => all.reduce((sum, row) => sum + nearest(row, all, ids), 0);
const tableIn = (name: string) => parse<Record<string, string>>(readFileSync(file(name)), { columns: true });
const linesOf = ({ stdout }: { stdout: string }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

const rows = clusters(4, 10);
const path = save('rows.jsonl', rows);

describe('an input that represents itself', () => {
  it.each(['', '--references self', '--prove', '--pin r3 --exclude r11'])(
    'has every row as a reference: %s',
    async (flags) => {
      const { elements, value, notes } = await solutionOf(path, `${PICK} --budget 4 ${flags}`);
      expect(elements.map((id: string) => Math.floor(Number(id.slice(1)) / 10)).sort()).toEqual([0, 1, 2, 3]);
      expect(value).toBeCloseTo(valueOf(rows, elements), 6);
      expect(notes.join()).not.toMatch(/spent|references/);
    },
  );

  it("assigns each row, in the input's order, and writes the chosen ones whole", async () => {
    const flags = `${DEDUPLICATE} --assign ${file('to.csv')} --output ${file('kept.jsonl')}`;
    const { elements, status } = await solutionOf(path, flags);
    expect([status, elements.length]).toEqual(['met', 4]);
    expect(tableIn('to.csv').map(({ item, similarity }) => [item, Number(similarity)])).toEqual(
      rows.map((row) => [row.id, expect.closeTo(nearest(row, rows, elements), 6)]),
    );
    expect(linesOf({ stdout: readFileSync(file('kept.jsonl'), 'utf8') })).toEqual(
      rows.filter(({ id }) => elements.includes(id)),
    );
  });

  it('keeps each group to its own rows, and to its share of their weight', async () => {
    const uneven = rows.filter(({ half }, at) => half === 'even' || at < 20);
    const solutions = linesOf(await cover(save('uneven.jsonl', uneven), `${PICK} --budget 20% --group-by half --json`));
    expect(solutions.map(({ budget }) => budget)).toEqual([4, 2]);
    for (const { group, elements, value } of solutions)
      expect(value).toBeCloseTo(
        valueOf(
          uneven.filter(({ half }) => half === group),
          elements,
        ),
        6,
      );
  });

  it('settles a bandwidth as a file of references does', async () => {
    const flags = `${PICK} --similarity rbf --budget 4`;
    const given = await solutionOf(path, `${flags} --references ${path}`);
    expect((await solutionOf(path, flags)).value).toBeCloseTo(given.value, 6);
  });

  it('works for places, and for why', async () => {
    const towns = file('towns.csv', 'id,lat,lon\na,60,10\nb,60.05,10\nc,60.1,10\nd,50,10\n');
    expect((await solutionOf(towns, '--objective radius --within 6km')).elements).toEqual(['b', 'd']);
    const flags = '--objective radius --within 6km --target 100% --json'.split(' ');
    expect(linesOf(await run('why', 'b', towns, ...flags))).toMatchObject([
      { state: 'chosen', items: ['a', 'b', 'c'] },
    ]);
  });

  it('names the vectors of zeros, which nothing can serve', async () => {
    const { status, notes } = await solutionOf(
      save('zeros.jsonl', [...rows, { id: 'blank', embedding: [0, 0, 0, 0] }]),
      DEDUPLICATE,
    );
    expect(status).not.toBe('met');
    expect(notes).toContainEqual(expect.stringMatching(/^a vector of zeros .*: blank$/));
  });

  it('refuses a row of another length by its line, or skips it', async () => {
    const ragged = save('ragged.jsonl', [...rows, { id: 'short', embedding: [1, 2] }]);
    expect((await cover(ragged, DEDUPLICATE)).stderr).toContain(
      'line 41: it has 2 numbers, and earlier records have 4',
    );
    const flags = `${DEDUPLICATE} --skip-invalid --output ${file('valid.jsonl')}`;
    expect(await solutionOf(ragged, flags)).toMatchObject({ status: 'met', total: 40, skipped: 1 });
  });

  it.each([
    ['--objective radius', '--within is missing'],
    [`${DEDUPLICATE} --within 3`, '--min-similarity must not be set with a distance'],
    ['--objective radius --min-similarity 90', '--min-similarity must be a cosine from -1 to 1'],
    [`${DEDUPLICATE} --needs ${path}`, '--needs goes by the ids in a file of references'],
    [
      `${DEDUPLICATE} --references ${path} --sample-size 50`,
      '--sample-size goes with elements that represent themselves',
    ],
  ])('refuses case %#', async (flags, message) => {
    expect(await cover(path, flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});

describe('an input that a sample stands in for', () => {
  const many = clusters(6, 150, 0.8);
  const large = save('many.jsonl', many);
  const SAMPLED = '--sample-size 300';

  it('meets a share in truth, and assigns and writes from every row', async () => {
    const flags = `${SAMPLED} --assign ${file('all.csv')} --output ${file('some.jsonl')} --pin r5 --curve 50%,70%`;
    const { status, estimate, elements, total, curve } = await solutionOf(
      large,
      `${DEDUPLICATE} --target 70% ${flags}`,
    );
    const served = many.filter((row) => nearest(row, many, elements) >= 0.9);
    expect([status, total < 300, estimate >= 0.7, curve.length]).toEqual(['met', true, true, 2]);
    expect(elements).toContain('r5');
    expect(Math.abs(served.length / many.length - estimate)).toBeLessThan(0.1);
    const assigned = tableIn('all.csv');
    expect(assigned.map(({ item }) => item)).toEqual(many.map(({ id }) => id));
    expect(assigned.filter(({ element }) => element).map(({ item }) => item)).toEqual(served.map(({ id }) => id));
    expect(readFileSync(file('some.jsonl'), 'utf8').trim().split('\n')).toHaveLength(elements.length);
  });

  it("estimates each group's mean similarity, within its share of the weight", async () => {
    const solutions = linesOf(await cover(large, `${PICK} --budget 2% --group-by half ${SAMPLED} --prove --json`));
    expect(solutions).toMatchObject(Array(2).fill({ budget: 9, weight: 9, upperBound: null }));
    for (const { group, elements, estimate } of solutions)
      expect(estimate).toBeCloseTo(
        valueOf(
          many.filter(({ half }) => half === group),
          elements,
        ) / 450,
        1,
      );
  });

  it.each([
    [DEDUPLICATE, 'cannot show that every row is served; --sample-size 900 makes every row a reference'],
    [`${PICK} --budget 5 --curve 5,10`, 'takes a curve only up to the goal'],
    [`${PICK} --budget 5 --similarity rbf`, 'needs a --bandwidth'],
  ])('refuses %s', async (flags, message) => {
    expect(await cover(large, `${flags} ${SAMPLED}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe('a least similarity', () => {
  it('takes references from a file', async () => {
    const references = save('references.jsonl', rows.slice(0, 20));
    expect(await solutionOf(path, `${DEDUPLICATE} --references ${references}`)).toMatchObject({ value: 20, weight: 2 });
  });

  it('reads a matrix', async () => {
    const matrix = file('matrix.csv', 'id,a,b,c\na,1,0.9,0.1\nb,0.9,1,0.95\nc,0.1,0.95,1\n');
    expect((await solutionOf(matrix, '--min-similarity 0.9')).elements).toEqual(['b']);
  });

  it.each([
    ['id,x,y,z,w\na,1,0.9,0.1,0\nb,0.2,0.95,0.9,0\n', '--min-similarity 0.9', 'similarity 1 0.95 0.9'],
    ['id,a,b\nx,1,0.2\ny,0.9,0.95\nz,0.1,0.9\nw,0,0\n', '--min-similarity 0.9 --transpose', 'similarity 1 0.95 0.9'],
    ['id,x,y,z,w\na,0,4,9,9\nb,9,2.5,5,9\n', '--within 5', 'distance 0 2.5 5'],
    ['id,item,km\na,x,0\na,y,4\nb,y,2.5\nb,z,5\nb,w,6\n', '--within 5 --items item --quantity km', 'distance 0 2.5 5'],
    ['id,x,y,z,w\na,0,1,9,9\nb,9,2,5,9\na,3,4,9,9\n', '--within 5 --repeats last', 'distance 3 2 5'],
  ])('gives each item of matrix %# to the best chosen cell', async (text, flags, expected) => {
    await solutionOf(file('cells.csv', text), `${flags} --assign ${file('cells-out.csv')}`);
    const [measure, x, y, z] = expected.split(' ');
    const lines = readFileSync(file('cells-out.csv'), 'utf8').trim().split('\n');
    expect(lines).toEqual([`item,element,${measure}`, `x,a,${x}`, `y,b,${y}`, `z,b,${z}`, 'w,,']);
  });

  describe('among near copies', () => {
    const copies = save(
      'copies.jsonl',
      clusters(2, 10, 0.01).map((row, at) => ({ ...row, weight: at % 10 < 3 ? 2 : 1 })),
    );

    it.each([
      ['', 'r3 r13'],
      ['--exclude r3 --pin r11', 'r4 r11'],
      ['--need 2', 'r3 r4 r13 r14'],
    ])('keeps the first of the lightest, with "%s"', async (flags, expected) => {
      const { status, elements } = await solutionOf(copies, `${DEDUPLICATE} ${flags}`.trim());
      expect([status, new Set(elements)]).toEqual(['met', new Set(expected.split(' '))]);
    });

    it('takes a budget as a share of them all', async () => {
      expect(await solutionOf(copies, `${DEDUPLICATE} --budget 50%`)).toMatchObject({ budget: 13, value: 20 });
    });
  });
});

describe('a budget', () => {
  const sets = file('sets.csv', 'id,weight,items\na,10,x|y\nb,10,z\nb,10,z\nc,30,w\nd,50,x\n');

  it('may be a share of the total weight, in which a copy counts once, and so may its curve', async () => {
    const { budget, elements, curve } = await solutionOf(sets, '--budget 20% --curve 10%,50%');
    expect([budget, elements]).toEqual([20, ['a', 'b']]);
    expect(curve).toMatchObject([
      { budget: 10, value: 2 },
      { budget: 50, value: 4 },
    ]);
  });

  it('is no share for the service, though solve takes it from the same file', async () => {
    const config = file(
      'share.yaml',
      `applicationId: a\nkafka: { brokers: [localhost:9092] }\ninput: { topic: t }\nproblem: { objective: facility-location, references: self, budget: 10% }\n`,
    );
    await expect(loadProblemOf(await loadConfig(config, {}))).rejects.toThrow(
      'a stream has no total, so give a number',
    );
    expect(linesOf(await run('solve', path, '--config', config, '--json'))).toMatchObject([{ budget: 4, weight: 4 }]);
  });

  it.each([
    [100, ['Only 50 of the budget of 100 is spent: no other element was found that fits and adds value.']],
    [55, []],
    [25, []],
    [5, ['Nothing is chosen: no element was found that fits in the budget of 5 and adds value.']],
  ])('of %d gets a note only if more than a remainder is left', async (budget, notes) => {
    expect((await solutionOf(sets, `--budget ${budget}`)).notes).toEqual(notes);
  });

  it.each([
    [10, true],
    [3, false],
  ])('of %d gets a note only if it nears a file of 10 references', async (budget, isNoted) => {
    const references = save(
      'few.jsonl',
      rows.filter((_, at) => at % 4 === 0),
    );
    const { notes } = await solutionOf(path, `${PICK} --references ${references} --budget ${budget}`);
    expect(notes.join().includes('for only 10 references')).toBe(isNoted);
  });
});
