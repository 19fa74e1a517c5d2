import { isDeepStrictEqual } from 'node:util';
import { coverage, Engine, type Element, type Items } from '../src/index.js';
import { hashSet, PlainSinglePass } from '../test/support/plain-paper.js';
import { dataFolderFrom, loadDataset, ordersOf } from './datasets.js';
import { formatRate, formatRatio, isMain, median, printRows, type Row } from './report.js';

const ROUNDS = 5;
const EPSILON = 0.3;

function timed<Result>(work: () => Result): { result: Result; seconds: number } {
  const start = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

function runEngine(elements: readonly Element<Items>[], target: number, bound?: number): Engine<Items> {
  // With B given nothing needs to be refreshed, so both sides do the paper's lines 3 to 8 and no more.
  const problem = { objective: coverage(), target, epsilon: EPSILON, bound };
  const engine = new Engine(problem, { autoRefresh: bound === undefined });
  for (const element of elements) engine.offerElement(element);
  return engine;
}

function runPlain(elements: readonly Element<Items>[], tau: number, highest: number): PlainSinglePass<Items> {
  const plain = new PlainSinglePass({ epsilon: EPSILON, tau, highest }, hashSet);
  for (const element of elements) plain.offer(element);
  return plain;
}

/** The engine beside a plain transcription of the paper, on the same guesses, which must end with the same sets. */
function compare(name: string, elements: readonly Element<Items>[], target: number): Row[] {
  const bound = runEngine(elements, target).solution().weight;
  const highest = Math.ceil(Math.log(bound) / Math.log(1 + EPSILON));
  // The transcription runs long enough for one round to be steady.
  const { result: transcription, seconds: plain } = timed(() => runPlain(elements, target, highest));
  const engine = runEngine(elements, target, bound);
  for (const [exponent, guess] of transcription.guesses) {
    if (!isDeepStrictEqual(engine.setsAt(exponent), guess.ids()))
      throw new Error(`the sets differ on exponent ${exponent}`);
  }

  const secondsWith = (given?: number): number =>
    median(Array.from({ length: ROUNDS }, () => timed(() => runEngine(elements, target, given)).seconds));
  const row = (measure: string, seconds: number): Row => ({
    measure: `Engine on ${name}, ${measure}`,
    ours: formatRate(elements.length / seconds),
    beside: `plain transcription, B given: ${formatRate(elements.length / plain)}`,
    ratio: formatRatio(plain / seconds),
  });
  return [row('B given', secondsWith(bound)), row('finding B itself', secondsWith())];
}

export async function engineBenchmarks(dataFolder: string): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [name, share] of [
    ['rail507', 1],
    ['retail', 0.5],
  ] as const) {
    const elements = await loadDataset(dataFolder, name, coverage());
    const target = Math.ceil(share * coverage().value(elements));
    // A copy lies in memory in its order of arrival, as elements that are read from a stream do.
    rows.push(...compare(name, structuredClone(ordersOf(elements)[0]![1]), target));
  }
  return rows;
}

if (isMain(import.meta.url)) {
  printRows(await engineBenchmarks(dataFolderFrom(process.argv[2], 'tsx bench/engine.ts DATA_DIR')));
}
