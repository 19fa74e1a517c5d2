// The settings and the input of the recorded runs of format 3.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../scripts/launcher/index.js';
import { resolveProblem } from '../../src/core/problem.js';
import { radius } from '../../src/objectives/radius.js';
import { preloaded } from '../service/demand/preloaded.js';
import { Cluster } from '../service/simulation/cluster.js';

const TRUNCATE = Buffer.from(JSON.stringify({ before: null, after: null, op: 't', source: {}, ts_ms: 1 }));

export const send = (cluster: Cluster, id: string, row: object | null, topic?: string) =>
  cluster.produceKeyed(id, row && Buffer.from(JSON.stringify(row)), topic);

function sendSites(cluster: Cluster) {
  for (const x of [0, 10, 20]) send(cluster, `at-${x}`, { weight: 1 + x, brand: 'red', point: [x, 0] });
}

export const RUNS = {
  topic: {
    revisions: [undefined, undefined],
    write(cluster: Cluster, revision: number) {
      const want = (id: string, row: object | null) => send(cluster, id, row, 'demand');
      if (revision === 0) {
        sendSites(cluster);
        want('early', { point: [10, 1] });
        return cluster.broker.append([{ topic: 'demand', partition: 0, key: null, value: TRUNCATE }]);
      }
      want('early', null);
      want('own', { brand: 'red', point: [0, 1], value: 2 });
      want('shared', { point: [20, 1] });
      want('alone', { brand: 'blue', point: [5, 5], need: 2 });
      want('bad', { point: 'north' });
    },
  },
  file: {
    revisions: ['id,x,y\nearly,10,1\n', 'id,x,y,value\nown,0,1,2\nshared,20,1,1\n'],
    write: (cluster: Cluster, revision: number) => revision === 0 && sendSites(cluster),
  },
};

export async function problemOf(run: string, revision: number) {
  const goal = { target: '100%', prove: true, effort: 0, revision } as const;
  const text = RUNS[run].revisions[revision];
  if (!text) return resolveProblem({ objective: radius({ references: [], within: 2 }) as never, ...goal });
  const folder = temporaryFolder('references');
  const references = join(folder.path, 'references.csv');
  writeFileSync(references, text);
  const objective = await preloaded({ objective: 'radius', within: 2, references });
  await folder.remove();
  return resolveProblem({ objective, ...goal });
}

export async function clusterOf(run: string) {
  const topics = { partitions: 2, chosen: 'chosen', assignments: 'assignments' };
  const demand = run === 'topic' ? {} : undefined;
  return new Cluster({ problem: await problemOf(run, 0), input: { mode: 'table', groupBy: 'brand' }, demand, topics });
}
