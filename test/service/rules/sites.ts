// A few sites, and simulated members that choose among them.
import type { ProblemOptions } from '../../../src/core/problem.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { readSolutions } from '../../support/checker.js';
import { Cluster, type Setup } from '../simulation/cluster.js';

export const PLAIN = { objective: coverage(), target: 3, effort: 0 } as ProblemOptions;
export const TABLE = { mode: 'table' };
export const OPEN = { status: ['open'] };
export const site = (weight: number, items: string, region: string, more = {}) => ({
  weight,
  items: [...items],
  region,
  status: 'open',
  ...more,
});
/** With no rules the answer is `a` and `b`, and `far` is turned down. */
export const SITES = {
  a: site(1, 'xy', 'north', { status: 'closed' }),
  b: site(1, 'z', 'north'),
  c: site(3, 'xy', 'north'),
  far: site(900, 'x', 'south'),
};

export function clusterWith(setup: Partial<Setup>, rows: Record<string, object | null> = SITES) {
  const cluster = new Cluster({ problem: PLAIN, input: TABLE, ...setup });
  if (setup.demand) cluster.broker.createTopic({ name: 'demand', partitions: 1, config: {} });
  const put = (some: typeof rows, topic?: string) => {
    for (const [id, row] of Object.entries(some))
      cluster.produceKeyed(id, row && Buffer.from(JSON.stringify({ id, ...row })), topic);
  };
  const history = async (group = 'default') => (await readSolutions(cluster.log, 'app-solutions')).get(group) ?? [];
  const views = () => cluster.running.flatMap(({ member }) => member.monitor.groups());
  const latest = async (group?: string) => {
    await cluster.pass(3000);
    await cluster.settle(() => views().every(({ unsettledSince }) => unsettledSince === null));
    const solution = (await history(group)).at(-1)!;
    return { ...solution, ids: solution.elements.toSorted().join() };
  };
  const restart = async (changes: Partial<Setup>) => {
    await cluster.stopAll();
    return cluster.start(changes);
  };
  put(rows);
  return { cluster, put, history, latest, restart };
}
