import { afterAll, beforeAll, expect } from 'vitest';
import { PASSWORD, startSecuredKafka } from '../../support/secured-kafka.js';
import { it } from './cluster/site.js';
import { provesAlive } from './elements.js';
import { kedaOf } from './keda.js';

let kafka;
beforeAll(async () => void (kafka = await startSecuredKafka([])));
afterAll(() => kafka?.stop());

async function objectsOf(site) {
  const kinds = 'scaledobjects,triggerauthentications,servicemonitors,secrets';
  const { items } = JSON.parse(await site.kubectl(`get ${kinds} --output json`));
  return {
    one: (kind) => items.find((item) => item.kind === kind),
    find: (kind, name) => items.find((item) => item.kind === kind && item.metadata.name === name),
  };
}

it("members and KEDA get one sign-in over TLS, from a Secret of Strimzi's", async ({ createSite }) => {
  const site = await createSite({ brokers: kafka.brokers });
  site.file('ca.crt', kafka.ca);
  await site.kubectl('create secret generic authority --from-file ca.crt');
  await site.kubectl(`create secret generic admin --from-literal password=${PASSWORD}`);
  const signIn = { tls: 'enable', ca: kafka.ca, sasl: 'scram_sha512', username: 'admin', password: PASSWORD };
  const relabelings = [{ sourceLabels: ['__meta_kubernetes_pod_node_name'], targetLabel: 'node' }];

  await site.deploy({
    config: { kafka: { brokers: kafka.listeners.SECURE, tls: true, sasl: { mechanism: 'SCRAM_SHA_512' } } },
    secrets: { sasl: { existingSecret: 'admin' }, ca: { existingSecret: 'authority' } },
    autoscaling: { keda: { enabled: true } },
    serviceMonitor: { enabled: true, relabelings },
  });
  await provesAlive(site, 8);
  const objects = await objectsOf(site);
  expect(kedaOf(objects).signIn).toEqual(signIn);
  expect(objects.one('ServiceMonitor').spec.endpoints).toMatchObject([{ relabelings }]);

  await site.kubectl('delete secret authority');
  await site.deploy({ config: { kafka: { tls: { ca: kafka.ca } } }, secrets: { ca: undefined } });
  await provesAlive(site, 4);
  expect(kedaOf(await objectsOf(site)).signIn).toEqual(signIn);
});
