import { join } from 'node:path';
import { createRandom, shuffled } from '../src/core/search/random.js';
import type { Element, Objective } from '../src/index.js';
import { readRecords } from '../src/records/files/index.js';
import type { ReadOptions } from '../src/records/files/reading.js';
import { openSource } from '../src/records/files/source.js';

/** Where each public file lies within the data folder, and its format. */
const FILES = {
  rail507: ['orlib/rail507.gz', 'orlib-rail'],
  retail: ['fimi/retail.dat.gz', 'baskets'],
  'ca-GrQc': ['snap/ca-GrQc.txt.gz', 'snap'],
  facebook: ['snap/facebook_combined.txt.gz', 'snap'],
  G14: ['gset/G14.txt.gz', 'gset'],
  G43: ['gset/G43.txt.gz', 'gset'],
  digits: ['dense/optdigits.tra.gz', 'csv'],
} as const;

/** The least weight that covers every row, from OR-Library (best known for scpnrg1). */
export const SCP_OPTIMA = {
  scp41: 429,
  scp51: 253,
  scp61: 138,
  scpa1: 253,
  scpb1: 69,
  scpc1: 227,
  scpd1: 60,
  scpnre1: 29,
  scpnrg1: 176,
} as const;

export type DatasetName = keyof typeof FILES | keyof typeof SCP_OPTIMA;

export async function loadDataset<Payload>(
  folder: string,
  name: DatasetName,
  objective: Objective<Payload>,
): Promise<Element<Payload>[]> {
  const [path, format] =
    name in FILES ? FILES[name as keyof typeof FILES] : [`orlib/${name}.txt.gz`, 'orlib-scp' as const];
  return (await readElements(join(folder, path), { objective, format })) as Element<Payload>[];
}

/** Shuffled, and then most expensive first too where weights differ. */
export function ordersOf<Payload>(elements: readonly Element<Payload>[], seed = 1): [string, Element<Payload>[]][] {
  const mixed = shuffled(elements, createRandom(seed));
  if (elements.every(({ weight }) => weight === elements[0]!.weight)) return [['shuffled', mixed]];
  return [
    ['shuffled', mixed],
    ['most expensive first', mixed.toSorted((a, b) => b.weight - a.weight)],
  ];
}

export function dataFolderFrom(argument: string | undefined, usage: string): string {
  if (argument !== undefined) return argument;
  console.error(`Usage: ${usage}\ndocs/benchmarks.md lists the files that DATA_DIR holds.`);
  process.exit(2);
}

/** All of a file's records, in memory. */
export async function readElements(path: string, options: ReadOptions): Promise<Element[]> {
  const elements: Element[] = [];
  await readRecords(await openSource(path), options, { element: ({ element }) => void elements.push(element) });
  return elements;
}
