import { expect } from 'vitest';
import { render } from './chart.js';
import { it, NAME } from './cluster/site.js';
import { kedaObjections } from './keda.js';

/** Only the number matters here, so the node takes no pods. */
async function install(createSite, helm, values) {
  const site = await createSite({ helm });
  await site.kubectl(`cordon ${site.node.name}`);
  const count = async () => (await site.deployment()).spec.replicas;
  const scale = (replicas) => site.kubectl(`scale deployment/${NAME} --replicas=${replicas}`);
  await site.apply(values);
  return { site, count, scale };
}

it.concurrent('a number set by `kubectl scale` stands until replicaCount changes', async ({ createSite }) => {
  const { site, count, scale } = await install(createSite, 'helm', { replicaCount: 2 });
  await scale(5);
  for (const level of ['debug', 'warn']) {
    expect(await site.apply({ config: { log: { level } } })).toContain('scaled to 5, which stands');
    expect(await count()).toBe(5);
  }
  await site.sh('helm rollback depots');
  expect(await count()).toBe(5);

  await site.apply({ replicaCount: 3 }, '--force-conflicts');
  expect(await count()).toBe(3);
  expect(await site.apply({ replicaCount: 4 })).not.toContain('which stands');
  expect(await count()).toBe(4);
});

it.concurrent.for([
  ['helm', 'hpa'],
  ['helm3', 'keda'],
])('with %s, turning %s on keeps the members, and upgrades keep its number', async ([helm, kind], { createSite }) => {
  const { site, count, scale } = await install(createSite, helm, { replicaCount: 4 });
  for (const level of ['debug', 'warn']) {
    await site.apply({ autoscaling: { [kind]: { enabled: true } }, config: { log: { level } } });
    expect(await count()).toBe(4);
  }
  await scale(6);
  await site.apply({ config: { log: { level: 'error' } } });
  expect(await count()).toBe(6);
});

it.concurrent.for(['helm', 'helm3'])('with %s, a real HPA sets the number from the start', async (helm, { createSite }) => {
  const { site, count } = await install(createSite, helm, { autoscaling: { minReplicas: 3, hpa: { enabled: true } } });
  await site.until('the HPA to act', async () => (await count()) === 3);
  await site.apply({ config: { log: { level: 'debug' } } });
  const { metadata } = await site.deployment();
  await site.sh('helm rollback depots');
  // One change, to the pods: the number did not dip and come back.
  expect(await site.deployment()).toMatchObject({ metadata: { generation: metadata.generation + 1 }, spec: { replicas: 3 } });
});

it.concurrent.for([true, false])('KEDA admits a switch from an HPA in one step (an older chart made it: %s)', async (isOlder, { createSite }) => {
  const { site } = await install(createSite, 'helm', { autoscaling: { hpa: { enabled: true } } });
  if (isOlder) await site.kubectl(`annotate hpa ${NAME} validations.keda.sh/hpa-ownership-`);
  const { items: hpas } = JSON.parse(await site.kubectl('get hpa --output json'));
  await site.apply({ autoscaling: { hpa: { enabled: false }, keda: { enabled: true } } });
  const scaled = JSON.parse(await site.kubectl(`get scaledobject ${NAME} --output json`));
  expect(hpas).toHaveLength(1);
  expect(kedaObjections(scaled, hpas)).toEqual([]);
});

it.for([54, 55, 63])('KEDA admits a name of %i characters, which the objects keep', async (length) => {
  const fullnameOverride = 'a'.repeat(length);
  const config = { applicationId: 'a', kafka: { brokers: ['kafka:9092'] }, input: { topic: 't' }, problem: { objective: 'coverage', target: 1 } };
  const { one } = await render({ values: { config, fullnameOverride, autoscaling: { keda: { enabled: true } } } });
  expect(kedaObjections(one('ScaledObject'), [])).toEqual([]);
  for (const kind of ['ScaledObject', 'Deployment']) expect(one(kind).metadata.name).toBe(fullnameOverride);
  expect('advanced' in one('ScaledObject').spec && 'name' in one('ScaledObject').spec.advanced.horizontalPodAutoscalerConfig).toBe(length > 54);
});
