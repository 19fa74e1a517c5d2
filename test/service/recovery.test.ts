import { describe, expect, it } from 'vitest';
import { UsageError } from '../../src/core/errors.js';
import { cut } from '../../src/objectives/cut.js';
import { StateLostError } from '../../src/service/runtime/errors.js';
import { readCandidates, readTopic } from '../support/checker.js';
import { Partition } from './simulation/broker.js';
import type { Cluster, Setup } from './simulation/cluster.js';
import { PROBLEM, runningCluster, someRecords, stoppedCluster } from './support.js';

const first = (cluster: Cluster, topic: string) => cluster.broker.partition({ topic, partition: 0 });

async function expectRefusal(cluster: Cluster, type: typeof UsageError, message: RegExp, changes?: Partial<Setup>) {
  const error = await cluster.ending(cluster.running[0] ?? cluster.start(changes)).catch((error) => error);
  expect(error).toBeInstanceOf(type);
  expect(error.message).toMatch(message);
}

function recreate({ broker }: Cluster, name: string) {
  const description = broker.describeTopic(name)!;
  broker.deleteTopic(name);
  broker.createTopic(description);
}

describe('a restart', () => {
  it('gives the same solution and guesses, and publishes nothing new', async () => {
    const { cluster, running, monitor } = await runningCluster();
    cluster.kill(running);
    first(cluster, 'app-changelog').compact();
    const next = cluster.start().member.monitor;
    await cluster.settle();
    expect(monitor.group('default')!.solution.status).toBe('met');
    expect(next.group('default')).toEqual(monitor.group('default'));
    expect(next.guesses('default')).toEqual(monitor.guesses('default'));
  });

  it('goes on from the changelog when the group offsets have expired', async () => {
    const cluster = await stoppedCluster();
    cluster.broker.groupOffsets = [];
    first(cluster, 'input').deleteBefore(30);
    cluster.produce([{ id: 'new', weight: 0.5, items: ['i1', 'i2', 'i3', 'i4'] }]);
    const { monitor } = cluster.start().member;
    await cluster.settle();
    expect(monitor.group('default')!.solution.elements).toContain('new');
    expect(await readCandidates(cluster.log, 'app-candidates')).toHaveLength(61);
    await cluster.check();
  });

  it('refills a solutions topic that was deleted', async () => {
    const { cluster, monitor } = await runningCluster();
    const before = monitor.group('default')!.solution;
    cluster.broker.deleteTopic('app-solutions');
    await expectRefusal(cluster, StateLostError, /app-solutions was deleted\. Start this member again/);
    const next = cluster.start().member.monitor;
    await cluster.settle();
    expect(next.group('default')!.solution).toMatchObject({ elements: before.elements, sequence: before.sequence + 1 });
  });

  it('takes over from a follower that missed tombstones', async () => {
    const { cluster, running: owner, monitor } = await runningCluster();
    const slow = cluster.start();
    await cluster.settle();
    const stored = monitor.group('default')!.solution.storedElements;
    slow.process.frozenUntil = Infinity;
    await cluster.until(() => cluster.group.members.size === 1);
    cluster.produce([{ id: 'all', weight: 0.1, items: Array.from({ length: 20 }, (_, item) => `i${item}`) }]);
    await cluster.until(() => monitor.group('default')!.solution.storedElements < stored);
    cluster.kill(owner);
    first(cluster, 'app-changelog').compact();
    slow.process.frozenUntil = 0;
    cluster.produce([{ id: 'best', weight: 0.01, items: Array.from({ length: 20 }, (_, item) => `i${item}`) }]);
    await cluster.settle();
    expect((await cluster.check()).solutions.get('default')!.elements).toEqual(['best']);
  });
});

describe('a changed problem', () => {
  it.each([
    [{ problem: { ...PROBLEM, target: 19 } }, /target was 18 and is now 19/],
    [{ problem: { ...PROBLEM, epsilon: 0.4 } }, /epsilon was 0.5 and is now 0.4/],
    [{ problem: { ...PROBLEM, objective: cut() } }, /objective was coverage and is now cut/],
    [{ input: { fields: { weight: 'rent' } } }, /input.fields.weight was weight and is now rent/],
    [{ input: { groupBy: 'region' } }, /input.groupBy was not set and is now region/],
    [{ input: { topic: 'other' } }, /there is no input topic other/],
  ])('is refused with the difference and the way out (%#)', async (changes, difference) => {
    const cluster = await stoppedCluster();
    const message = new RegExp(`${difference.source}.*streamcover reset.*applicationId`);
    await expectRefusal(cluster, UsageError, message, changes as Partial<Setup>);
  });

  it('does not include limits, effort or the seed', async () => {
    const cluster = await stoppedCluster();
    const { monitor } = cluster.start({ problem: { ...PROBLEM, seed: 9, effort: 0, maxGuesses: 99 } }).member;
    await cluster.settle();
    expect(monitor.status().ready).toBe(true);
  });
});

describe('lost input', () => {
  async function withLostInput() {
    const cluster = await stoppedCluster();
    cluster.produce(someRecords(10, 60));
    first(cluster, 'input').deleteBefore(33);
    return cluster;
  }
  const LOST = /offsets 30 to 32 in partition 0 of the input topic input were deleted.*service.onLostInput/;

  it('stops the member', async () => {
    await expectRefusal(await withLostInput(), StateLostError, LOST);
  });

  it('is noticed after the group offsets have expired too', async () => {
    const cluster = await withLostInput();
    cluster.broker.groupOffsets = [];
    await expectRefusal(cluster, StateLostError, LOST);
  });

  it('is noticed while the member runs', async () => {
    const { cluster } = await runningCluster();
    cluster.produce(someRecords(10, 60));
    first(cluster, 'input').deleteBefore(33);
    await expectRefusal(cluster, StateLostError, LOST);
  });

  it('can be skipped, and then the solutions say so', async () => {
    const cluster = await withLostInput();
    const { monitor } = cluster.start({ service: { onLostInput: 'continue' } }).member;
    const lost: number[] = [];
    monitor.events.on('inputLost', (offsets) => lost.push(offsets));
    await cluster.settle();
    expect(lost).toEqual([3]);
    expect(monitor.group('default')!.solution.notes).toEqual([expect.stringMatching(/input was deleted/)]);
  });

  it('is not claimed for records that were read before they were deleted', async () => {
    const cluster = await stoppedCluster();
    first(cluster, 'input').deleteBefore(30);
    cluster.broker.commitOffsets({ group: 'app', positions: [{ topic: 'input', partition: 0, offset: 0 }] });
    cluster.start();
    await cluster.settle();
    expect(cluster.broker.committed('app', 'input').map(({ offset }) => offset)).toEqual([30, 30]);
  });
});

describe('lost state', () => {
  it.each([
    ['a deleted changelog', (c) => c.broker.deleteTopic('app-changelog'), /app-changelog is empty, though/],
    ['a truncated changelog', (c) => first(c, 'app-changelog').deleteBefore(3), /lacks its first record/],
    ['a deleted candidates topic', (c) => c.broker.deleteTopic('app-candidates'), /app-candidates was deleted and/],
    ['a recreated input topic', (c) => recreate(c, 'input'), /input topic input was deleted and created again/],
    [
      'a missing element',
      (c) => {
        const changelog = first(c, 'app-changelog');
        changelog.compact();
        changelog.entries.splice(
          changelog.entries.findIndex(({ key }) => key!.includes('"element"')),
          1,
        );
      },
      /records are missing from partition 0/,
    ],
    [
      'unsolved candidates that were deleted',
      (c) => first(c, 'app-candidates').deleteBefore(++first(c, 'app-candidates').highWatermark),
      /candidates were deleted before they were solved/,
    ],
    [
      "another writer's record in the changelog",
      (c) =>
        c.broker.append([{ topic: 'app-changelog', partition: 0, key: Buffer.from('k'), value: Buffer.from('hi') }]),
      /cannot read offset \d+ in partition 0 of app-changelog/,
    ],
  ] as [string, (cluster: Cluster) => void, RegExp][])('%s is refused', async (_, damage, cause) => {
    const cluster = await stoppedCluster();
    const published = await readTopic(cluster.log, 'app-solutions');
    damage(cluster);
    await expectRefusal(cluster, StateLostError, new RegExp(`${cause.source}.*streamcover reset`));
    expect(await readTopic(cluster.log, 'app-solutions')).toEqual(published);
  });

  it('stops a running member when its changelog is created again', async () => {
    const { cluster } = await runningCluster();
    recreate(cluster, 'app-changelog');
    await expectRefusal(cluster, StateLostError, /changelog was deleted, created again.*streamcover reset/);
  });

  it('stops a running member whose new input topic is longer than the old one', async () => {
    const { cluster } = await runningCluster();
    recreate(cluster, 'input');
    cluster.produce(someRecords(80, 100));
    await expectRefusal(cluster, StateLostError, /input topic input was deleted and created again/);
  });

  it('asks for an upgrade on a later format', async () => {
    const cluster = await stoppedCluster();
    cluster.broker.append([{ topic: 'app-changelog', partition: 0, key: Buffer.from('?'), value: Buffer.of(8, 0) }]);
    await expectRefusal(cluster, StateLostError, /format version 4.*Upgrade/);
  });
});

describe('added partitions', () => {
  const grow = (cluster: Cluster, ...names: string[]) => {
    for (const name of names) cluster.broker.topics.get(name)!.partitions.push(new Partition());
    cluster.group.rebalance();
  };

  it('are harmless to running members, on any topic', async () => {
    const { cluster } = await runningCluster();
    grow(cluster, 'input', 'app-changelog', 'app-solutions', 'app-dlq');
    cluster.produce(someRecords(30, 60));
    await cluster.settle();
    const { forwarded, turnedDown } = await cluster.check();
    expect(forwarded + turnedDown).toBe(90);
  });

  it('are refused at the start on the candidates topic, with or without the changelog', async () => {
    const cluster = await stoppedCluster();
    grow(cluster, 'app-candidates');
    await expectRefusal(cluster, UsageError, /app-candidates has 2 partitions.*app-changelog has 1/);
    grow(cluster, 'app-changelog');
    await expectRefusal(cluster, UsageError, /have 2 partitions, but the state was saved with 1/);
  });
});
