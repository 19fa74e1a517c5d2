import { beforeAll, describe, expect } from 'vitest';
import { startJavaKafka } from '../../scripts/launcher/index.js';
import { transactionalId } from '../../src/service/solver/take-over.js';
import type { OutgoingRecord } from '../../src/service/topics/log.js';
import { readTopic } from '../support/checker.js';
import { SITES_PROBLEM, siteStream } from '../support/service-input.js';
import { transactionalProducer } from '../support/service-outsider.js';
import { type CreateApp, it } from '../support/service.js';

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

describe.concurrent("a former owner's transaction that the broker left hanging", () => {
  let cluster: Awaited<ReturnType<typeof startJavaKafka>>;
  beforeAll(async () => {
    // Without this check a write can open a transaction that the coordinator does not know, as lost markers do.
    cluster = await startJavaKafka({ properties: { 'transaction.partition.verification.enable': false } });
    return () => cluster.stop();
  });

  /** `leave` writes as the former owner, between two runs. It is given the solution that would come next. */
  async function afterFormerOwner(
    createApp: CreateApp,
    leave: (former, next: OutgoingRecord, topics) => Promise<void>,
  ) {
    const app = await createApp({ problem: SITES_PROBLEM }, { brokers: cluster.brokers, partitions: 1 });
    const next = siteStream();
    await app.send(next(300));
    const first = await app.start();
    await app.drained();
    await first.stop();

    const topic = app.topics.solutions;
    const { key, value, headers } = (await readTopic(app.log, topic)).at(-1)!;
    const last = JSON.parse(value!.toString());
    const solution = Buffer.from(JSON.stringify({ ...last, sequence: last.sequence + 1, added: [], removed: [] }));
    const former = await app.log.openWriter(transactionalId(app.id, 0));
    await leave(former, { topic, partition: 0, key, value: solution, headers }, app.topics);
    await former.close();

    await app.send(next(300));
    const member = await app.start();
    await app.drained();
    expect(member.stderr).toContain('solving waits');
    // That includes a sequence with no gap or repeat.
    expect(await app.verify()).toMatchObject({ deadLettered: 0 });
  }

  const junk = (topic: string) => ({
    topic,
    partition: 0,
    key: Buffer.from('["group","default"]'),
    value: Buffer.from('never read'),
  });

  it('is aborted by a takeover', ({ createApp }) =>
    afterFormerOwner(createApp, (former, _, { changelog, solutions, dlq }) =>
      former.sender.send([changelog, solutions, dlq].map(junk)),
    ));

  it('repeats no sequence number if it hangs only in the solutions', ({ createApp }) =>
    afterFormerOwner(createApp, (former, solution) => former.sender.send([solution])));

  it('repeats no sequence number if its solution was committed', ({ createApp }) =>
    afterFormerOwner(createApp, async (former, solution, { changelog }) => {
      await former.commit([solution]);
      await former.sender.send([junk(changelog)]);
    }));
});
