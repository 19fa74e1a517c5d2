// The settings and the input of the recorded runs of format 3.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../scripts/launcher/index.js';
import { resolveProblem } from '../../src/core/resolve-problem.js';
import { radius } from '../../src/objectives/radius.js';
import { preloaded } from '../service/demand/preloaded.js';
import { Cluster } from '../service/simulation/cluster.js';

const TRUNCATE = Buffer.from(JSON.stringify({ before: null, after: null, op: 't', source: {}, ts_ms: 1 }));

export const send = (cluster: Cluster, id: string, row: object | null, topic?: string) =>
  cluster.produceKeyed(id, row && Buffer.from(JSON.stringify(row)), topic);

export const siteAt = (x: number, weight: number) => ({
  ...{ weight, brand: 'red', point: [x, 0] },
  ...{ status: 'open', region: 'north', score: 0 },
});

function sendSites(cluster: Cluster) {
  for (const x of [0, 10, 20]) send(cluster, `at-${x}`, { weight: 1 + x, brand: 'red', point: [x, 0] });
}

/** The rules come under a revision, so that the topics are read again. */
const RULED = {
  problem: {
    atLeast: { region: 1 },
    atMost: { landlord: 1 },
    targetPer: 'zone',
    bonus: { score: 0.125 },
    given: [{ id: 'had', point: [40, 0] }],
  },
  input: { where: { status: ['open'] } },
  demand: { where: { active: [true] } },
};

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
  rules: {
    revisions: [undefined, undefined],
    write(cluster: Cluster, revision: number) {
      if (revision > 0) return;
      const site = (id: string, x: number, weight: number, more = {}) =>
        send(cluster, id, { ...siteAt(x, weight), landlord: id, ...more });
      site('at-0', 0, 1, { score: 1 });
      site('at-20', 20, 21);
      site('twin', 20, 3, { landlord: 'at-0' });
      site('closed', 20, 1, { status: 'closed' });
      site('unscored', 20, 1, { score: -1 });
      site('isle', 90, 50, { region: 'south' });
      const zones = { own: 0, shared: 20, served: 40, off: 60 };
      for (const [id, x] of Object.entries(zones))
        send(cluster, id, { point: [x, 1], zone: x > 0 ? 'east' : 'west', active: id !== 'off' }, 'demand');
    },
  },
};

async function problemOf(run: string, revision: number, rules?: object) {
  const goal = { target: '100%', prove: true, effort: 0, revision, ...rules } as const;
  const text = RUNS[run].revisions[revision];
  if (!text) return resolveProblem({ objective: radius({ references: [], within: 2 }) as never, ...goal });
  const folder = temporaryFolder('references');
  const references = join(folder.path, 'references.csv');
  writeFileSync(references, text);
  const objective = await preloaded({ objective: 'radius', within: 2, references });
  await folder.remove();
  return resolveProblem({ objective, ...goal });
}

export async function setupOf(run: string, revision: number) {
  const ruled = run === 'rules' && revision > 0 ? RULED : undefined;
  return {
    problem: await problemOf(run, revision, ruled?.problem),
    input: { mode: 'table', groupBy: 'brand', ...ruled?.input },
    demand: run === 'file' ? undefined : { ...ruled?.demand },
    topics: { partitions: 2, chosen: 'chosen', assignments: 'assignments' },
  };
}

export const clusterOf = async (run: string) => new Cluster(await setupOf(run, 0));
