// Chooses 100 baskets of retail in one pass, beside apricot-select: tsx bench/apricot.ts DATA_DIR
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { coverage, type ElementRecord, Engine, type Items } from '../src/index.js';
import { readElements } from './datasets.js';
import { pythonWith } from './python.js';
import { formatRatio, isMain, median, printRows, type Row } from './report.js';

const BUDGET = 100;
const APRICOT_EPSILON = 0.1;
const ROUNDS = 7;
/** apricot imports scikit-learn without declaring it. */
const PACKAGES = ['apricot-select==0.6.1', 'scikit-learn'];

interface Run {
  seconds: number;
  /** Positions in the list of baskets. */
  chosen: number[];
}

function runApricot(python: string, baskets: readonly Items[]): Run {
  const script = fileURLToPath(new URL('apricot/partial_fit.py', import.meta.url));
  const input = JSON.stringify(baskets);
  return JSON.parse(execFileSync(python, [script, `${BUDGET}`, `${APRICOT_EPSILON}`], { input, encoding: 'utf8' }));
}

/** From records in memory to an answer, with default settings. Only `finish` adds a local search to the pass. */
function runLibrary(records: readonly ElementRecord[], ending: 'solution' | 'finish'): Run {
  const start = performance.now();
  const engine = new Engine({ objective: coverage(), budget: BUDGET });
  for (const record of records) engine.offer(record);
  const chosen = engine[ending]().elements.map(Number);
  return { seconds: (performance.now() - start) / 1000, chosen };
}

export async function benchApricot(dataFolder: string): Promise<Row[]> {
  const python = await pythonWith('apricot', PACKAGES);
  const options = { objective: coverage(), format: 'baskets', fields: {} } as const;
  const elements = await readElements(join(dataFolder, 'fimi/retail.dat.gz'), options);
  const baskets = elements.map(({ payload }) => payload as Items);
  const records = baskets.map((items, id) => ({ id, items }));

  const summarize = (runs: readonly Run[]) => {
    const { chosen } = runs[0]!;
    if (chosen.length > BUDGET) throw new Error(`${chosen.length} baskets were chosen, over the budget of ${BUDGET}`);
    const covered = new Set(chosen.flatMap((index) => baskets[index]!)).size;
    return { seconds: median(runs.map(({ seconds }) => seconds)), covered };
  };
  // apricot's compile time is left out, and so is the run in which Node compiles ours.
  runLibrary(records, 'solution');
  // They take turns, so that a drift in the machine's speed falls on both.
  const rounds = Array.from({ length: ROUNDS }, () => ({
    ours: runLibrary(records, 'solution'),
    searched: runLibrary(records, 'finish'),
    theirs: runApricot(python, baskets),
  }));
  const ours = summarize(rounds.map((round) => round.ours));
  const searched = summarize(rounds.map((round) => round.searched));
  const theirs = summarize(rounds.map((round) => round.theirs));
  const [speedUp, moreItems] = [theirs.seconds / ours.seconds, ours.covered / theirs.covered];
  return [
    {
      measure: `Time to choose ${BUDGET} baskets of retail in one pass, with no local search`,
      ours: `${ours.seconds.toFixed(2)} s`,
      beside: `apricot's partial_fit, less its compile time: ${theirs.seconds.toFixed(2)} s`,
      ratio: formatRatio(speedUp),
    },
    {
      measure: 'Items that those baskets cover',
      ours: ours.covered.toLocaleString('en-US'),
      beside: `apricot: ${theirs.covered.toLocaleString('en-US')}`,
      ratio: formatRatio(moreItems),
    },
    {
      measure: 'The same with the local search',
      ours: `${searched.seconds.toFixed(2)} s, ${searched.covered.toLocaleString('en-US')} items`,
      ratio: formatRatio(theirs.seconds / searched.seconds),
    },
  ];
}

if (isMain(import.meta.url)) {
  if (process.argv[2] === undefined) throw new Error('usage: tsx bench/apricot.ts DATA_DIR');
  printRows(await benchApricot(process.argv[2]));
}
