import { expect } from 'vitest';
import { startJavaKafka } from '../../scripts/launcher/index.js';
import { transactionalId } from '../../src/service/solver/take-over.js';
import { SITES_PROBLEM, siteStream } from '../support/service-input.js';
import { transactionalProducer } from '../support/service-outsider.js';
import { it } from '../support/service.js';

it('a takeover behind an open transaction says where it waits, and goes on when that ends', async ({ createApp }) => {
  const app = await createApp({ problem: SITES_PROBLEM }, { partitions: 1 });
  const { changelog: topic } = app.topics;
  const next = siteStream();
  await app.send(next(300));
  const first = await app.start();
  await app.drained();
  await first.stop();

  const outsider = await transactionalProducer(app, `${app.id}-outsider`);
  const transaction = await outsider.transaction();
  const [{ baseOffset }] = await transaction.send({ topic, messages: [{ key: '["group","default"]', value: null }] });
  await app.send(next(300));
  const member = await app.start();
  const warning = await member.until('it warns', () => member.logs().find(({ msg }) => msg.includes('solving waits')));
  expect(warning.msg).toContain(`offset ${baseOffset} in partition 0 of ${topic}`);

  await transaction.abort();
  await outsider.disconnect();
  await app.drained();
  expect(await app.verify()).toMatchObject({ deadLettered: 0 });
});

it("a takeover aborts a former owner's transaction that the broker left hanging", async ({
  createApp,
  onTestFinished,
}) => {
  // Without this check a write can open a transaction that the coordinator does not know, as lost markers do.
  const cluster = await startJavaKafka({ properties: { 'transaction.partition.verification.enable': false } });
  onTestFinished(() => cluster.stop());
  const app = await createApp({ problem: SITES_PROBLEM }, { brokers: cluster.brokers, partitions: 1 });
  const next = siteStream();
  await app.send(next(300));
  const first = await app.start();
  await app.drained();
  await first.stop();

  const topics = [app.topics.changelog, app.topics.solutions, app.topics.dlq];
  const former = await app.log.openWriter(transactionalId(app.id, 0));
  const key = Buffer.from('["group","default"]');
  await former.sender.send(topics.map((topic) => ({ topic, partition: 0, key, value: Buffer.from('never read') })));
  await former.close();

  await app.send(next(300));
  const member = await app.start();
  await app.drained();
  expect(member.stderr).toContain('solving waits');
  expect(await app.verify()).toMatchObject({ deadLettered: 0 });
});
