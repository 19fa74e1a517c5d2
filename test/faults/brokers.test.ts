// These start clusters of their own, on Java, since they stop and kill brokers.
import { describe, expect } from 'vitest';
import { startJavaKafka } from '../../scripts/launcher/index.js';
import { isAlive } from '../support/processes.js';
import { SITES_PROBLEM, siteStream, underLoad } from '../support/service-input.js';
import { withAdmin } from '../support/service-outsider.js';
import { it, type Member } from '../support/service.js';

/** Waits until the members have published three more solutions. */
async function goesOn(app, member: Member) {
  const sequence = async () => (await member.json('/solutions'))[0]?.sequence ?? 0;
  const before = await sequence();
  await app.until('more solutions are published', async () => (await sequence()) >= before + 3);
}

describe('under load, the invariants hold through', () => {
  it('a restart of the only broker, clean and then by kill -9', async ({ createApp, onTestFinished }) => {
    const cluster = await startJavaKafka();
    onTestFinished(() => cluster.stop());
    const [broker] = cluster.nodes;
    const app = await createApp({ problem: SITES_PROBLEM }, { brokers: cluster.brokers, partitions: 4 });
    const members = await Promise.all([app.start(), app.start()]);
    const retries = () => members[0].metric('streamcover_retries_total', { cause: 'unavailable' });
    const next = siteStream({ halfLife: 1000 });

    await underLoad(
      app,
      () => next(30),
      async () => {
        for (const end of ['stop', 'kill'] as const) {
          await goesOn(app, members[0]);
          const [pid, before] = [broker.pid!, await retries()];
          await broker[end]();
          expect(isAlive(pid)).toBe(false);
          await app.until('the outage is noticed', async () => (await retries()) > before);
          for (const member of members) expect(await member.status('/healthz')).toBe(200);
          await broker.start();
        }
        await goesOn(app, members[0]);
      },
    );
    expect(members.map(({ running }) => running)).toEqual([true, true]);
    expect(await app.verify()).toMatchObject({ deadLettered: 0 });
  });

  it("the loss of the changelog's leader among three brokers", async ({ createApp, onTestFinished }) => {
    const cluster = await startJavaKafka({ brokers: 3 });
    onTestFinished(() => cluster.stop());
    const app = await createApp({ problem: SITES_PROBLEM }, { brokers: cluster.brokers, partitions: 6 });
    const members = await Promise.all([app.start(), app.start()]);
    const changelog = async () => {
      const { topics } = await withAdmin(app, (admin) => admin.fetchTopicMetadata({ topics: [app.topics.changelog] }));
      return topics[0].partitions[0];
    };
    const next = siteStream({ halfLife: 1000 });

    await underLoad(
      app,
      () => next(30),
      async () => {
        await goesOn(app, members[0]);
        const { leader, replicas } = await changelog();
        expect(replicas).toHaveLength(3);
        await cluster.nodes.find(({ id }) => id === leader)!.kill();
        await app.until('another broker leads', async () => (await changelog()).leader !== leader);
        await goesOn(app, members[0]);
      },
    );
    expect(members.map(({ running }) => running)).toEqual([true, true]);
    expect(await app.verify()).toMatchObject({ deadLettered: 0 });
  });
});
