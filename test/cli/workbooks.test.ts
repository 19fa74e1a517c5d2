import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { scratchFolder } from './folder.js';
import { cover, solutionOf } from './in-process.js';

const file = scratchFolder();
const INTERVALS = '--objective intervals --interval start,end';

/** A fixture, with some texts replaced in all of its parts. */
function workbook(name: string, changes: Record<string, string> = {}): string {
  const parts = unzipSync(readFileSync(join(import.meta.dirname, '../fixtures/binary', `${name}.xlsx`)));
  for (const [part, bytes] of Object.entries(parts)) {
    const changed = Object.entries(changes).reduce((text, [from, to]) => text.replaceAll(from, to), strFromU8(bytes));
    parts[part] = strToU8(changed);
  }
  return file('book.xlsx', Buffer.from(zipSync(parts)));
}

const csvOf = async (path: string, flags = '') => (await cover(path, `${flags} --output -`)).stdout;

it('reads CDATA, and writes a cell with its spaces', async () => {
  const path = workbook('xlsx-cdata', { '>kit<': '> k<![CDATA[<é>]]>t <' });
  expect(await solutionOf(path)).toMatchObject({ value: 3, elements: ['k<é>t'] });
  expect(await csvOf(path)).toBe('id,weight,items\n k<é>t ,1,R&D|ops|hr\n');
});

it('reads ISO times', async () => {
  expect(await solutionOf(workbook('xlsx-iso-times'), INTERVALS)).toMatchObject({ value: 57_600, weight: 2 });
});

const serials = (...days: number[]) =>
  Object.fromEntries(
    ['06', '14', '22', '08', '12'].map((hour, at) => [`t="d"><v>${hour}:00:00`, `t="n"><v>${days[at] ?? days[0]}`]),
  );

it('writes times of day as the sheet shows them', async () => {
  const path = workbook('xlsx-iso-times', serials(0.25, 0.583333333333333, 1.25));
  expect(await csvOf(path, INTERVALS)).toBe('id,start,end\na,06:00:00,14:00:00\nb,14:00:00,30:00:00\n');
});

it.each(['1', 'true'])('counts days from 1904 with date1904="%s"', async (flag) => {
  const path = workbook('xlsx-iso-times', {
    ...serials(366, 367, 368),
    '<workbookPr ': `<workbookPr date1904="${flag}" `,
  });
  expect(await csvOf(path, INTERVALS)).toContain('a,1905-01-01T00:00:00.000Z,1905-01-02T00:00:00.000Z');
});

it('takes no weight from a formula that was never run', async () => {
  const stderr = expect.stringMatching(/formula that was never run.*at B2[^]*error: .*row 2: column "weight"/);
  expect(await cover(workbook('formula-never-run'))).toMatchObject({ code: 2, stderr });
});

it.each([[{ ' fullCalcOnLoad="1"': '' }], [{ 'D2*2</f><v>0': 'D2*2</f><v>100' }]])(
  'takes 0 for a result after %j',
  async (changes) => {
    const solution = await solutionOf(workbook('formula-never-run', changes));
    expect(solution.weight).toBe(0);
    expect(solution.notes.join()).not.toContain('formula');
  },
);
