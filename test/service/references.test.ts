// References that are split by group, in the service.
import { expect, it } from 'vitest';
import { loadProblem } from '../../src/cli/config/problem.js';
import { scratchFolder } from '../cli/folder.js';
import { Cluster } from './simulation/cluster.js';

const references = scratchFolder()('people.csv', 'id,brand,x,y\np,red,0,0\nq,red,10,0\nr,blue,10,0\n');
const problemWith = (settings) =>
  loadProblem({ objective: 'radius', references, within: 2, effort: 0.0001, ...settings }, { groupBy: 'brand' });
const site = (id, brand, x, weight = 1) => ({ id, brand, weight, point: [x, 0] });

it('each group serves its own, through a delete, a takeover and a revision, with a true bound', async () => {
  const input = { mode: 'table', groupBy: 'brand' };
  const cluster = new Cluster({ problem: await problemWith({ target: 1, prove: true }), input });
  const write = (row) => cluster.produceKeyed(row.id, Buffer.from(JSON.stringify(row)));
  const solutions = async () => {
    await cluster.settle();
    await cluster.pass(3000);
    const { monitor } = cluster.running[0].member;
    return Object.fromEntries(monitor.groups().map(({ group, solution }) => [group, solution]));
  };
  [site('a', 'red', 0), site('b', 'red', 10, 50), site('useless', 'blue', 0), site('c', 'blue', 10, 2)].forEach(write);
  cluster.start();
  expect(await solutions()).toMatchObject({ red: { elements: ['a'], gap: 0 }, blue: { elements: ['c'], gap: 0 } });

  await cluster.stopAll();
  cluster.produceKeyed('c', null);
  cluster.start({ problem: await problemWith({ target: '100%', shareOf: 'all', prove: true, revision: 1 }) });
  expect(await solutions()).toMatchObject({
    red: { status: 'met', weight: 51, lowerBound: 51, total: 2, unreachable: 0 },
    blue: { status: 'short', total: 1, unreachable: 1 },
  });
});

it('a member that can use no record is not ready, though the groups that the references name have solutions', async () => {
  const cluster = new Cluster({ problem: await problemWith({ target: 1 }), input: { groupBy: 'brand' } });
  cluster.produce(Array.from({ length: 20 }, (_, id) => ({ id, brand: 'red', place: [0, 0] })));
  const { monitor } = cluster.start().member;
  await cluster.until(() => monitor.groups().length === 2);
  expect(monitor.status()).toMatchObject({ ready: false, refusesInput: true });
});
