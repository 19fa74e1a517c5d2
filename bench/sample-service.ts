// A topic of embeddings that represents itself: how much of it the answer serves in truth, and at what cost.
// Usage: npm run bench:sample -- [FILE.f32]
import { launch } from '../scripts/launcher/index.js';
import { describeMachine, isMain, markdownTable } from './report.js';
import { createApplication } from './service/backlog.js';
import { loadEmbeddings } from './vectors/embeddings.js';

const [RECORDS, BATCH, MIN_SIMILARITY, TARGET] = [30_000, 100, 0.5, '70%'];
const PATIENCE = { timeoutMs: 1_200_000 };

const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

/** The vectors have a length of 1. */
function isSimilar(a: Float32Array, b: Float32Array): boolean {
  let product = 0;
  for (let axis = 0; axis < a.length; axis++) product += a[axis]! * b[axis]!;
  return product >= MIN_SIMILARITY;
}

export async function measureSample(brokers: string[], file: string | undefined): Promise<string> {
  const { references, vectors: others } = loadEmbeddings(file);
  const vectors = [...references, ...others].slice(0, RECORDS);
  const app = await createApplication(brokers, {}, 6);
  try {
    await app.configure({ problem: { objective: 'radius', minSimilarity: MIN_SIMILARITY, target: TARGET } });
    for (let first = 0; first < vectors.length; first += BATCH) {
      const batch = vectors.slice(first, first + BATCH);
      await app.send(batch.map((vector, at) => ({ id: first + at, vector: [...vector] })));
    }
    const startedAt = performance.now();
    const member = await app.start();
    const stable = async () => (await member.json('/solutions')).find((one) => one.stable);
    const { status, elements, estimate, value, total, storedElements } = await member.until(
      'a stable solution',
      stable,
      PATIENCE,
    );
    const seconds = (performance.now() - startedAt) / 1000;
    const cpu = await member.metric('process_cpu_seconds_total');
    const memory = await member.metric('process_resident_memory_bytes');
    const chosen: Float32Array[] = elements.map((id: string) => vectors[Number(id)]!);
    const truth = vectors.filter((vector) => chosen.some((one) => isSimilar(one, vector))).length / vectors.length;
    const rows = [
      ['Status, chosen and stored', `${status}, ${chosen.length}, ${storedElements}`],
      [`Served of the ${total} references`, percent(value / total)],
      ['The estimate', estimate === null ? 'none' : percent(estimate)],
      ['Served in truth', percent(truth)],
      ['From a cold start to a stable solution', `${seconds.toFixed(0)} s, with ${cpu.toFixed(0)} s of CPU`],
      ['Resident memory', `${Math.round(memory / 2 ** 20)} MiB`],
    ];
    const setting = `${vectors.length} vectors, asked for ${TARGET} within a cosine of ${MIN_SIMILARITY}`;
    return `${markdownTable(['Measure', 'Result'], rows)}\n\n${setting}; ${describeMachine()}`;
  } finally {
    await app.close();
  }
}

if (isMain(import.meta.url)) {
  const servers = await launch({ registry: false, progress: console.error });
  try {
    console.log(await measureSample(servers.brokers, process.argv[2]));
  } finally {
    await servers.stop();
  }
}
