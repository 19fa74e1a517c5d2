import { expect, it } from 'vitest';
import { createRandom } from '../../../src/core/search/random.js';
import type { Lines } from '../../../src/records/files/lines.js';
import { eachCsvRow, parseRows } from '../../../src/records/files/tables/csv-rows.js';
import type { Row } from '../../../src/records/files/tables/rows.js';

const CELLS = [
  '',
  'a',
  'b c',
  '""',
  '"a,b"',
  '"a""b"',
  '""""',
  '"""a"""',
  '"a\nb"',
  ' "a"',
  '"a" ',
  '5" nail',
  '" a "',
];

it('splits lines without the parser as the parser would', async () => {
  const random = createRandom(15);
  const cell = (): string => CELLS[Math.floor(random() * CELLS.length)];
  for (let round = 0; round < 300; round++) {
    const content = Array.from({ length: 3 }, () => `${cell()},${cell()},${cell()}\n`).join('');
    const rows: Row[] = [];
    const file = { text: { name: 'input', chunks: [Buffer.from(content)] }, options: {} } as unknown as Lines;
    await eachCsvRow(file, ',', (row) => rows.push(row));
    expect(rows, content).toEqual(parseRows(content, ',', 10));
  }
});
