import { expect } from 'vitest';
import { RELEASES } from '../../compatibility/release/fixtures.js';
import { topicNames } from '../../../src/service/options.js';
import { ROOT } from '../tools.js';
import { it } from './cluster/site.js';
import { provesAlive } from './elements.js';

/** Upgrades to values that cannot work, and returns the new member once its log has `cause`. */
async function upgradeBadly(site, changes, cause: RegExp, flags = '') {
  const old = site.members();
  await site.apply(changes, flags);
  const isRefusing = (pod) => !old.includes(pod) && cause.test(pod.process?.log);
  const refusing = await site.until(`a new member to say ${cause}`, () => site.members().find(isRefusing));
  expect(old.filter((pod) => pod.isStopping || !pod.ready)).toEqual([]);
  return refusing;
}

/** As an eviction does, so that its successor needs all of the old inputs again. */
async function replace(site, member) {
  await site.kubectl(`delete pod ${member.name}`);
  const { 'pod-template-hash': hash } = member.object.metadata.labels;
  const isSuccessor = (pod) => pod.ready && pod.object.metadata.labels['pod-template-hash'] === hash;
  return site.until('an old member to be replaced', () => site.members().find(isSuccessor));
}

it.concurrent.for([
  ['helm', 'the broker', { kafka: { transactionTimeoutMs: 1_200_000 } }, /kafka\.transactionTimeoutMs is above/],
  ['helm3', 'the loader', { problem: { epsilon: 7 } }, /problem\.epsilon/],
])(
  'with %s, a setting that %s refuses spares the old members, shows as stuck, and rolls back',
  async ([helm, , config, cause], { createSite }) => {
    const site = await createSite({ helm });
    await site.deploy();
    const [old] = site.members();
    const refusing = await upgradeBadly(site, { config, test: { waitSeconds: 1 } }, cause);
    const successor = await replace(site, old);
    await provesAlive(site, 8);

    await expect(site.sh('helm test depots --logs')).rejects.toThrow(/Failed .* rollout has not ended.* 1 old and 1 new/);
    const steps = await site.steps('If the rollout does not end');
    // Each restart of the member begins an empty log.
    const reason = await site.until('its log to say why', async () =>
      (await site.sh(steps)).split('\n').find((line) => cause.test(line)),
    );
    expect(reason).toContain(refusing.name);
    expect(refusing.wasEverReady).toBe(false);

    await site.sh('helm rollback depots 1 --wait');
    await site.rolledOut();
    expect(site.members().map(({ name }) => name)).toEqual([successor.name]);
    expect(await site.sh('helm test depots --logs')).toContain('Passed');
  },
);

it.concurrent('a mistyped topic can be corrected, and wrong field names stop a rollout', async ({ createSite }) => {
  const site = await createSite();
  const { app } = site;
  const [typo, successor] = [`${app.topics.input}-typo`, `${app.id}-2`];
  site.alsoDelete(typo, ...Object.values(topicNames({ ...app.config, applicationId: successor })));
  await app.send(Array.from({ length: 20 }, (_, i) => ({ id: `site-${i}`, weight: 9, items: ['north'] })));
  await site.deploy({ config: { input: { topic: typo } } });
  await site.deploy({ config: { input: { topic: app.topics.input } } });
  await provesAlive(site, 8);

  const flags = `--set config.applicationId=${successor},config.input.fields.items=serves`;
  const misread = await upgradeBadly(site, {}, /not ready until a record can be used/, flags);
  await provesAlive(site, 4);
  expect(misread.wasEverReady).toBe(false);

  expect(await site.deploy()).toContain(`this upgrade leaves the application ${successor}`);
  expect(await site.apply()).not.toContain('this upgrade leaves');
});

it.concurrent('the last release upgrades with its own values, and its members outlast a refusal', async ({ createSite }) => {
  const site = await createSite();
  await site.sh(`mkdir released && git -C '${ROOT}' archive ${RELEASES.at(-1).commit} helm | tar -xC released`);
  await site.sh(`for example in released/helm/streamcover/ci/*; do
    helm template helm/streamcover --values released/helm/streamcover/values.yaml --values "$example"
  done`);
  await site.deploy({ minReadySeconds: undefined }, '', 'released/helm/streamcover');
  const [old] = site.members();
  await upgradeBadly(site, { config: { problem: { epsilon: 7 } } }, /problem\.epsilon/, '--reuse-values');
  await replace(site, old);

  await site.deploy({ config: { problem: { epsilon: undefined } }, minReadySeconds: 0 });
  await provesAlive(site, 8);
  await site.apply();
  expect(await site.kubectl('get configmaps --output name')).not.toMatch(/depots-streamcover$/m);
});
