import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { temporaryFolder } from '../../scripts/launcher/index.js';
import type * as Library from '../../src/index.js';
import { ONE_THREAD, pythonWith } from '../python.js';
import { formatRatio, median, type Row } from '../report.js';
import { BUDGET, DIMENSIONS, type Embeddings } from './embeddings.js';

export const OWN_CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
/** For the objectives whose work grows with what is stored. */
const FEWER_VECTORS = 10_000;

export interface Setup {
  readonly embeddings: Embeddings;
  /** Another built checkout to compare with, such as a release. */
  readonly checkout: string | undefined;
  readonly rounds: number;
}

interface Run {
  seconds: number;
  cpuSeconds: number;
  /** Positions among the vectors. */
  chosen: number[];
  /** At the end of the pass. By default it is all of them. */
  stored?: number;
}

export const libraryIn = (checkout: string): Promise<typeof Library> =>
  import(pathToFileURL(resolve(checkout, 'dist/index.js')).href);

/** From vectors in memory to the answer after the local search, with default settings. */
function select(
  { Engine }: typeof Library,
  create: () => Library.Objective,
  vectors: readonly Float32Array[],
  budget = BUDGET,
): Run {
  const [start, cpuStart] = [performance.now(), process.cpuUsage()];
  const objective = create();
  const engine = new Engine({ objective, budget });
  const records = vectors.map((vector, id) => ({ id, [objective.field]: vector }));
  // An earlier release has only `offer`.
  if (engine.offerAll) engine.offerAll(records);
  else for (const record of records) engine.offer(record);
  const stored = engine.stats().storedElements;
  const chosen = engine.finish().elements.map(Number);
  const { user, system } = process.cpuUsage(cpuStart);
  return { seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6, chosen, stored };
}

/** The two take turns. One formula scores both answers. */
function race(
  objective: Library.Objective,
  vectors: readonly Float32Array[],
  { rounds, peer, budget = BUDGET }: { rounds: number; peer: string; budget?: number },
  runners: (() => Run)[],
): Row[] {
  const turns = Array.from({ length: rounds }, () => runners.map((run) => run()));
  const elementAt = (at: number) => ({ id: `${at}`, weight: 1, payload: objective.parse(vectors[at], `${at}`) });
  const row = (what: string, unit: string, figureOf: (run: Run) => number): Row => {
    const [own, other] = runners.map((_, side) => median(turns.map((turn) => figureOf(turn[side]!))));
    return {
      measure: `\`${objective.name}\`, ${budget} of ${vectors.length.toLocaleString('en-US')}: ${what}`,
      ours: `${own!.toFixed(2)}${unit}`,
      ...(other !== undefined && { beside: `${peer}: ${other.toFixed(2)}${unit}`, ratio: formatRatio(own! / other) }),
    };
  };
  return [
    row('time', ' s', (run) => run.seconds),
    row('CPU time', ' s', (run) => run.cpuSeconds),
    row('value', '', (run) => objective.value(run.chosen.map(elementAt))),
    row('stored', '%', (run) => (100 * (run.stored ?? vectors.length)) / vectors.length),
  ];
}

/** The elements are the table's last rows, and the references its first. */
export async function besideNumpy(
  { embeddings: { table, references, vectors }, rounds }: Setup,
  budget = BUDGET,
): Promise<Row[]> {
  const [library, python] = [await libraryIn(OWN_CHECKOUT), await pythonWith('numpy', ['numpy'])];
  const create = () => library.facilityLocation({ references });
  const folder = temporaryFolder('bench-vectors');
  try {
    const path = join(folder.path, 'embeddings.f32');
    writeFileSync(path, table);
    const script = fileURLToPath(new URL('lazy_greedy.py', import.meta.url));
    const args = [script, path, DIMENSIONS, references.length, table.length / DIMENSIONS - vectors.length, budget].map(
      String,
    );
    return race(create(), vectors, { rounds, budget, peer: 'lazy greedy in NumPy' }, [
      () => select(library, create, vectors, budget),
      () => JSON.parse(execFileSync(python, args, { encoding: 'utf8', env: ONE_THREAD })),
    ]);
  } finally {
    await folder.remove();
  }
}

/** `features` takes a vector's entries above 0. */
export async function besideCheckout(name: 'log-det' | 'features', setup: Setup): Promise<Row[]> {
  const { embeddings, checkout, rounds } = setup;
  const libraries = await Promise.all([OWN_CHECKOUT, ...(checkout ? [checkout] : [])].map(libraryIn));
  const creatorIn = (library: typeof Library): (() => Library.Objective) =>
    name === 'log-det' ? library.logDet : library.features;
  const vectors = embeddings.vectors
    .slice(0, FEWER_VECTORS)
    .map((vector) => (name === 'features' ? vector.map((entry) => Math.max(0, entry)) : vector));
  const runners = libraries.map((library) => () => select(library, creatorIn(library), vectors));
  return race(creatorIn(libraries[0]!)(), vectors, { rounds, peer: 'the other checkout' }, runners);
}
