import { expect } from 'vitest';
import { it, NAME } from './cluster/site.js';
import { provesAlive } from './elements.js';

const HPA = { autoscaling: { minReplicas: 1, hpa: { enabled: true } } };
const KEDA = { autoscaling: { minReplicas: 1, keda: { enabled: true } } };

it.concurrent.for([
  ['an HPA', HPA],
  ['KEDA', KEDA],
])("under %s, the notes' steps find the fault and reset, with no member up", async ([, scaling], { createSite }) => {
  const site = await createSite();
  await site.deploy(scaling);
  await provesAlive(site, 8);
  await site.apply({ config: { input: { fields: { weight: 'cost' } } } });
  await site.kubectl(`scale deployment/${NAME} --replicas=0`);
  await site.rolledOut();
  await site.kubectl(`scale deployment/${NAME} --replicas=1`);
  await site.until('the member to refuse the state', () => site.members()[0]?.process?.exitCode);

  expect(await site.sh(await site.steps('Run `doctor`'))).toMatch(/^fault .*reset/m);
  expect(await site.sh(await site.steps('Run `reset`'))).toContain('Deleted.');
  await site.rolledOut();
  await site.app.send([{ id: 'costed', cost: 4, items: ['north', 'south'] }]);
  await site.app.solution(({ weight }) => weight === 4);
  await site.apply();
  expect((await site.deployment()).spec.replicas).toBe(1);
});

it.concurrent('a reset deletes nothing while a member runs', async ({ createSite }) => {
  const site = await createSite();
  await site.deploy();
  await provesAlive(site, 8);
  const jobSteps = (await site.steps('Run `reset`')).split('\n').filter((line) => line.includes('job'));
  expect(await site.sh(jobSteps.join('\n'))).toContain('1 live member, so nothing was deleted');
});

it.concurrent("members that are not ready do not hold up a node's drain", async ({ createSite }) => {
  const site = await createSite();
  await site.apply({ replicaCount: 2, config: { problem: { epsilon: 7 } } });
  await site.until('both to fail', () => site.members().filter((pod) => pod.process?.exitCode).length === 2);
  const budget = `/apis/policy/v1/namespaces/${site.app.id}/poddisruptionbudgets/${NAME}`;
  await site.until('the budget to count them', async () => (await site.api.get(budget)).status.expectedPods === 2);
  expect(await site.kubectl(`drain ${site.node.name} --timeout=120s`)).not.toContain('Cannot evict');
  expect(site.members()).toEqual([]);
});
