// A rollout trusts /readyz, and an operator trusts doctor.
import { describe, expect } from 'vitest';
import { SITES_PROBLEM, siteStream } from '../support/service-input.js';
import { it } from '../support/service.js';
import { refuseTopics, startProxy } from '../integration/kafka/proxy.js';

const misnamed = (count: number) => Array.from({ length: count }, (_, zip) => ({ zip, serves: ['a'] }));

describe.concurrent('a member', () => {
  it('that could not be an owner never joins, and the owner is not disturbed', async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM });
    const next = siteStream();
    await app.send(next(200));
    const owner = await app.start();
    await app.drained();
    expect((await app.run('doctor')).stdout).toMatch(/^ok +transactions +1 transactional id can be used/m);

    await app.configure({ kafka: { transactionTimeoutMs: 1_200_000 } });
    const [run, doctor] = await Promise.all([(await app.spawn()).exited, app.run('doctor')]);
    expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining('kafka.transactionTimeoutMs is above') });
    expect(doctor.code).toBe(1);
    expect(doctor.stdout).toMatch(/^fault +transactions .*kafka.transactionTimeoutMs is above/m);

    await app.send(next(200));
    await app.drained();
    expect(await owner.metric('streamcover_rebalances_total')).toBe(1);
    expect(await owner.metric('streamcover_retries_total', { cause: 'fenced' })).toBe(0);
  });

  it('is unready while a new application makes only dead letters, and never for a later burst', async ({
    createApp,
  }) => {
    const app = await createApp({ problem: SITES_PROBLEM });
    const first = await app.start();
    await app.send(misnamed(30));
    await first.until('it is unready', async () => (await first.status('/readyz')) === 503);
    expect(first.stderr).toMatch(/not ready until a record can be used.*is missing.*input\.fields/);
    await app.drained();

    // It makes no dead letter of its own.
    const second = await app.spawn();
    await second.until('it joins', () => second.stderr.includes('partitions assigned'));
    expect([await second.status('/readyz'), await second.status('/healthz')]).toEqual([503, 200]);

    await app.send(siteStream()(1));
    await Promise.all([first.ready(), second.ready()]);
    await app.send(misnamed(2000));
    await app.drained();
    await app.start();
    expect([await first.status('/readyz'), await second.status('/readyz')]).toEqual([200, 200]);
  });

  it.for(['events', 'table'])(
    'with a mistyped topic of %s saves nothing, and makes way',
    async (mode, { createApp }) => {
      const app = await createApp({ problem: SITES_PROBLEM, input: { mode } }, { partitions: 2 });
      const { input: topic } = app.topics;
      const sites = siteStream()(200);
      await app.sendMessages(
        sites.map((site) => ({ key: Buffer.from(site.id), value: Buffer.from(JSON.stringify(site)) })),
      );
      await app.configure({ input: { topic: `${topic}-typo` } });
      const mistaken = await app.start();
      expect(mistaken.stderr).toContain(`${topic}-typo is new and empty`);
      const lags = () => mistaken.samples('streamcover_input_lag_records');
      await mistaken.until('it has looked at each partition', async () => (await lags()).length === 6);
      expect(await lags()).toEqual([0, 0, 0, 0, 0, 0]);

      await app.configure({ input: { topic } });
      await app.start();
      await mistaken.stop();
      await app.solution(({ status }) => status === 'met');
      await app.log.deleteTopic(`${topic}-typo`);

      await app.configure({ input: { topic: `${topic}-typo` } });
      const [run, doctor] = await Promise.all([(await app.spawn()).exited, app.run('doctor')]);
      expect([run.code, doctor.code]).toEqual([2, 1]);
      for (const text of [run.stderr, doctor.stdout]) expect(text).toContain(`there is no input topic ${topic}-typo`);
      expect(await app.log.describeTopic(`${topic}-typo`)).toBeUndefined();
      await app.configure({ input: { topic } });
    },
  );
});

describe('doctor', () => {
  it('finds the topics and the session timeout that the brokers would refuse', async ({ createApp }) => {
    const app = await createApp({ topics: { replicationFactor: 3 }, kafka: { sessionTimeoutMs: 3_600_000 } });
    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^fault +topics +cannot create topic .*-changelog.*INVALID_REPLICATION_FACTOR/m);
    expect(stdout).toMatch(/^fault +group .*kafka.sessionTimeoutMs/m);
    expect(stdout).not.toContain('will create');
  });

  it('and run go without the settings that a topic policy refuses', async ({ createApp }) => {
    const proxy = await startProxy();
    refuseTopics(proxy, 'segment.');
    const app = await createApp({ problem: SITES_PROBLEM, kafka: { brokers: proxy.brokers } });
    await app.send(siteStream()(200));
    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(0);
    const member = await app.start();
    for (const text of [stdout, member.stderr]) expect(text).toMatch(/refuses segment.ms=\d+ and segment.bytes=\d+/);
    await app.verify();
  });
});
