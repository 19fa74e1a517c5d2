import { pino } from 'pino';
import { describe, expect, it } from 'vitest';
import { inputPasses } from '../../../src/service/topics/input-pass.js';
import { applyReset, planReset } from '../../../src/service/topics/reset.js';
import { ensureTopics, inspectTopics } from '../../../src/service/topics/topics.js';
import { Cluster } from '../simulation/cluster.js';
import { PROBLEM, runningCluster, someRecords, stoppedCluster } from '../support.js';

describe('ensureTopics', () => {
  it('creates what is missing, with the partition count of what is there', async () => {
    const { broker, log, settings } = new Cluster({ problem: PROBLEM });
    broker.createTopic({ name: 'app-candidates', partitions: 3, config: {} });
    const created: string[] = [];
    const topics = await ensureTopics(log, settings, ({ name }) => created.push(name));
    expect(created.sort()).toEqual(['app-changelog', 'app-dlq', 'app-solutions']);
    expect(topics.changelog).toMatchObject({ partitions: 3, config: { 'cleanup.policy': 'compact' } });
    expect(await inspectTopics(log, settings)).toMatchObject({ missing: [], faults: [] });
  });

  it.each([
    [{ mode: 'table' }, '-1'],
    [{ mode: 'table', window: '1h' }, undefined],
    [{}, undefined],
  ])('creates an input for %o with retention.ms %s', async (input, retention) => {
    const { broker, log, settings } = new Cluster({ problem: PROBLEM, input });
    broker.deleteTopic('input');
    const { config } = (await ensureTopics(log, settings, () => {})).input;
    expect([config['retention.ms'], config['retention.bytes']]).toEqual([retention, retention]);
  });

  it.each([
    ['app-changelog', { 'cleanup.policy': 'compact,delete' }, 'set cleanup.policy=compact'],
    ['app-solutions', {}, 'set cleanup.policy=compact'],
    ['app-candidates', { 'cleanup.policy': 'compact' }, 'set cleanup.policy=delete'],
    ['app-dlq', { 'max.message.bytes': '1000' }, 'raise it'],
  ])('refuses a wrong %s by name, and creates nothing', async (name, config, advice) => {
    const { broker, log, settings } = new Cluster({ problem: PROBLEM });
    broker.createTopic({ name, partitions: 1, config });
    await expect(ensureTopics(log, settings, () => {})).rejects.toThrow(new RegExp(`${name} has .*${advice}`));
    expect(broker.topics.size).toBe(2);
  });

  it('refuses one topic in two roles', async () => {
    const { log, settings } = new Cluster({ problem: PROBLEM, topics: { dlq: 'input' } });
    await expect(ensureTopics(log, settings, () => {})).rejects.toThrow('input is both the input and the dlq topic');
  });
});

describe('a reset', () => {
  it('lets another problem start from the first record', async () => {
    const cluster = await stoppedCluster();
    await applyReset(cluster.log, cluster.settings, await planReset(cluster.log, cluster.settings));
    expect([...cluster.broker.topics.keys()].sort()).toEqual(['app-dlq', 'input']);
    const { monitor } = cluster.start({ problem: { ...PROBLEM, target: 12 } }).member;
    await cluster.settle();
    expect(monitor.group('default')!.solution).toMatchObject({ status: 'met', target: 12 });
  });

  it('is refused while a member is live, even one that joined after the plan was shown', async () => {
    const { cluster } = await runningCluster();
    await expect(planReset(cluster.log, cluster.settings)).rejects.toThrow('app has 1 live member');
    await cluster.stopAll();
    const plan = await planReset(cluster.log, cluster.settings);
    cluster.start();
    await cluster.settle();
    await expect(applyReset(cluster.log, cluster.settings, plan)).rejects.toThrow('nothing was deleted');
  });

  it('never deletes the input', async () => {
    const { log, settings } = new Cluster({ problem: PROBLEM, topics: { candidates: 'input' } });
    await expect(planReset(log, settings)).rejects.toThrow('both the input and the candidates topic');
  });
});

describe('inputPasses', () => {
  it('reads the same records each time, whatever has arrived since', async () => {
    const cluster = new Cluster({ problem: PROBLEM });
    cluster.produce(someRecords(5));
    const pass = await inputPasses(cluster.log, 'input', pino({ level: 'silent' }));
    const readIds = async () => {
      const ids: string[] = [];
      await pass(({ records }) => {
        while (records.next()) ids.push(JSON.parse(records.bytes.toString('utf8', records.valueStart)).id);
      });
      return ids;
    };
    expect(await readIds()).toEqual(['e0', 'e2', 'e4', 'e1', 'e3']);
    cluster.produce(someRecords(5, 5));
    expect(await readIds()).toEqual(['e0', 'e2', 'e4', 'e1', 'e3']);
    cluster.broker.partition({ topic: 'input', partition: 1 }).deleteBefore(1);
    await expect(readIds()).rejects.toThrow('records were deleted during the run');
  });
});
