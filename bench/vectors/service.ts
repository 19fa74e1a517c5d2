import { join } from 'node:path';
import type avro from 'avsc';
import { launch, temporaryFolder } from '../../scripts/launcher/index.js';
import { writeJsonLines } from '../generate.js';
import { formatRate, median, type Row } from '../report.js';
import { type Backlog, withBacklog } from '../service/backlog.js';
import { type Drain, drain, stop } from '../service/drain.js';
import { BUDGET } from './embeddings.js';
import type { Setup } from './library.js';

const SCHEMA: avro.schema.RecordType = {
  type: 'record',
  name: 'Embedding',
  fields: [
    { name: 'id', type: 'string' },
    { name: 'vector', type: { type: 'array', items: 'float' } },
  ],
};

/** Each number has all the digits of its float64, as `JSON.stringify` and Python write it. */
function* recordsOf(vectors: readonly Float32Array[]): Generator<object> {
  for (const [index, vector] of vectors.entries()) yield { id: `e${index}`, vector: [...vector] };
}

async function drainRow(backlog: Backlog, rounds: number): Promise<Row> {
  const drains: Drain[] = [];
  while (drains.length < rounds) {
    drains.push(await drain(backlog, 1));
    await stop(drains.at(-1)!);
  }
  const rateBy = (key: 'seconds' | 'cpuSeconds') => formatRate(backlog.records / median(drains.map((one) => one[key])));
  return {
    measure: `One member draining ${backlog.records.toLocaleString('en-US')} vectors as ${backlog.format}`,
    ours: `${rateBy('seconds')}, ${rateBy('cpuSeconds')} of CPU`,
  };
}

/** `facility-location` from no state. Needs a JDK and Maven, or Docker. */
export async function serviceRows({ embeddings, rounds }: Setup): Promise<Row[]> {
  const servers = await launch({ fullSpeed: true, progress: console.error });
  const folder = temporaryFolder('bench-vectors');
  try {
    const references = join(folder.path, 'references.jsonl');
    await writeJsonLines(references, recordsOf(embeddings.references));
    const problem = { objective: 'facility-location', references, budget: BUDGET };
    const stream = { problem, schema: SCHEMA, generate: () => recordsOf(embeddings.vectors) };
    const rows: Row[] = [];
    for (const format of ['json', 'avro'] as const) {
      const wanted = { format, records: embeddings.vectors.length, stream };
      rows.push(await withBacklog(servers, wanted, (backlog) => drainRow(backlog, rounds)));
    }
    return rows;
  } finally {
    await folder.remove();
    await servers.stop();
  }
}
