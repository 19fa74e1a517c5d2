import { createRandom } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { Cluster, type Setup } from './simulation/cluster.js';
import { coverageRecords } from './simulation/workload.js';

export const PROBLEM = { objective: coverage(), target: 18, epsilon: 0.5, effort: 0.0001 } as Setup['problem'];

export const someRecords = (count: number, first = 0) => coverageRecords(createRandom(first), count, { first });

/** One member that has solved some records. */
export async function runningCluster(setup: Partial<Setup> = {}, records: readonly object[] = someRecords(60)) {
  const cluster = new Cluster({ problem: PROBLEM, ...setup });
  cluster.produce(records);
  const running = cluster.start();
  await cluster.settle();
  return { cluster, running, monitor: running.member.monitor };
}

/** The topics that such a member leaves behind. */
export async function stoppedCluster(setup?: Partial<Setup>, records?: readonly object[]) {
  const { cluster } = await runningCluster(setup, records);
  await cluster.stopAll();
  return cluster;
}
