// The vector objectives on embeddings: npm run bench:vectors -- [FILE.f32] [--only NAME,…] [--beside CHECKOUT] [--rounds N]
import { parseArgs } from 'node:util';
import { describeMachine, isMain, printRows, type Row } from './report.js';
import { loadEmbeddings } from './vectors/embeddings.js';
import { besideCheckout, besideNumpy, type Setup } from './vectors/library.js';
import { largePick, sortedPick } from './vectors/picks.js';
import { tenfold } from './vectors/tenfold.js';

const PARTS = new Map<string, (setup: Setup) => Promise<Row[]>>([
  ['facility-location', besideNumpy],
  ['large-pick', largePick],
  ['sorted', sortedPick],
  ['tenfold', tenfold],
  ['log-det', (setup) => besideCheckout('log-det', setup)],
  ['features', (setup) => besideCheckout('features', setup)],
  ['service', async (setup) => (await import('./vectors/service.js')).serviceRows(setup)],
]);

export async function vectorBenchmarks(
  { file, checkout, rounds = 3 }: { file?: string; checkout?: string; rounds?: number } = {},
  parts = [...PARTS.keys()],
): Promise<Row[]> {
  const setup = { embeddings: loadEmbeddings(file), checkout, rounds };
  const rows: Row[] = [];
  for (const part of parts) rows.push(...(await PARTS.get(part)!(setup)));
  return rows;
}

if (isMain(import.meta.url)) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { only: { type: 'string' }, beside: { type: 'string' }, rounds: { type: 'string', default: '3' } },
  });
  const [parts, rounds] = [values.only?.split(','), Number(values.rounds)];
  if (!(Number.isInteger(rounds) && rounds > 0) || parts?.some((part) => !PARTS.has(part))) {
    const options = `[--only ${[...PARTS.keys()].join(',')}] [--beside BUILT_CHECKOUT] [--rounds N]`;
    console.error(`Usage: npm run bench:vectors -- [FILE.f32] ${options}`);
    process.exit(2);
  }
  printRows(await vectorBenchmarks({ file: positionals[0], checkout: values.beside, rounds }, parts));
  console.log(`\n${describeMachine()}`);
}
