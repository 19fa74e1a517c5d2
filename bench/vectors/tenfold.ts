import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { temporaryFolder } from '../../scripts/launcher/index.js';
import { pythonWith } from '../python.js';
import type { Row } from '../report.js';
import { MAIN, measure } from '../solve.js';
import { BUDGET, DIMENSIONS, REFERENCES } from './embeddings.js';
import type { Setup } from './library.js';

const SCRIPT = fileURLToPath(new URL('deduplicate.py', import.meta.url));

const PICKS = [
  { rows: 48_000, budget: BUDGET, references: REFERENCES },
  { rows: 480_000, budget: BUDGET, references: REFERENCES },
  { rows: 10_000, budget: 2000 },
  { rows: 100_000, budget: 2000 },
];

/** The whole command, once for each pick. Rows past the file's are mirrored copies. */
export async function tenfold({ embeddings }: Setup): Promise<Row[]> {
  const [python, folder] = [await pythonWith('numpy', ['numpy']), temporaryFolder('bench-tenfold')];
  const source = join(folder.path, 'rows.f32');
  const tableOf = (rows: number): string => {
    const path = join(folder.path, `${rows}.npy`);
    execFileSync(python, [SCRIPT, 'write', source, `${DIMENSIONS}`, `${rows}`, path]);
    return path;
  };
  try {
    writeFileSync(source, embeddings.table);
    const results: Row[] = [];
    for (const { rows, budget, references } of PICKS) {
      const flags = ['--objective', 'facility-location', '--budget', `${budget}`, '--json'];
      if (references) flags.push('--references', tableOf(references));
      const isFull = (stdout: string): boolean => JSON.parse(stdout).elements.length === budget;
      const { cpuSeconds, seconds, mebibytes } = await measure([MAIN, 'solve', tableOf(rows), ...flags], isFull);
      results.push({
        measure: `\`solve\`, ${budget} of ${rows.toLocaleString('en-US')}, against ${references ?? 'themselves'}`,
        ours: `${cpuSeconds.toFixed(1)} s of CPU time, ${seconds.toFixed(1)} s by the clock, ${mebibytes.toFixed(0)} MiB`,
      });
    }
    return results;
  } finally {
    await folder.remove();
  }
}
