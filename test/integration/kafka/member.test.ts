import kafkajs from 'kafkajs';
import { expect, test } from 'vitest';
import { UsageError } from '../../../src/core/errors.js';
import { type Assignment, FencedError, type Log } from '../../../src/service/topics/log.js';
import { waitFor } from '../../support/wait.js';
import { newTopic, openLog, stock } from './helpers.js';
import { API, startProxy } from './proxy.js';

const QUICK = { heartbeatIntervalMs: 50 };
const until = (what: string, probe) => waitFor(what, probe, { intervalMs: 10 });

/** Joins a group named after the topic. */
function join(log: Log, topic: string, hooks: { assigned?; revoked? } = {}) {
  const member = {
    events: [] as string[],
    assignment: undefined as Assignment | undefined,
    error: undefined as Error | undefined,
    partitions: () => member.assignment?.partitions.map(({ partition }) => partition),
    leave: () => membership.leave(),
  };
  const membership = log.join(topic, [topic], {
    async assigned(assignment) {
      member.events.push('assigned');
      member.assignment = assignment;
      await hooks.assigned?.();
    },
    async revoked() {
      await hooks.revoked?.(member.assignment);
      member.events.push('revoked');
      member.assignment = undefined;
    },
    failed: (error) => (member.error = error),
  });
  return member;
}

const holding = (count: number, ...members) =>
  until(`${count} partitions each`, () => members.every((member) => member.partitions()?.length === count));

test('members share the partitions, keep theirs as others come and go, and show in the standard tools', async () => {
  const log = openLog({ ...QUICK, clientId: 'ours' });
  const topic = await newTopic(log, 6);
  const [a, b] = [join(log, topic), join(log, topic)];
  await holding(3, a, b);
  const before = [a.partitions(), b.partitions()];

  const c = join(log, topic);
  await holding(2, a, b, c);
  const during = [a.partitions()!, b.partitions()!];
  expect(before).toEqual(during.map((kept) => expect.arrayContaining(kept)));
  const { groups } = await (await stock((kafka) => kafka.admin())).describeGroups([topic]);
  const shown = groups[0].members.map((one) => kafkajs.AssignerProtocol.MemberAssignment.decode(one.memberAssignment));
  expect(groups[0].protocolType).toBe('consumer');
  expect(shown.flatMap(({ assignment }) => assignment[topic]).sort()).toEqual([0, 1, 2, 3, 4, 5]);

  await c.leave();
  expect(await log.members(topic)).toEqual(['ours', 'ours']);
  await holding(3, a, b);
  expect([a.partitions(), b.partitions()]).toEqual(during.map((kept) => expect.arrayContaining(kept)));
});

test('a slow handover outlasts the session, and its commit lands before the next owner starts', async () => {
  const proxy = await startProxy();
  const log = openLog(QUICK);
  const topic = await newTopic(log, 2);
  const positions = [0, 1].map((partition) => ({ topic, partition, offset: 42 }));
  const heartbeats = () => proxy.requests.filter((api) => api === API.heartbeat).length;
  let handedOver = false;
  const first = join(openLog({ brokers: proxy.brokers, sessionTimeoutMs: 2000, heartbeatIntervalMs: 100 }), topic, {
    async revoked(assignment) {
      if (handedOver) return;
      const enough = heartbeats() + 25;
      await until('more than a session of heartbeats', () => heartbeats() > enough);
      await assignment.commit(positions);
      handedOver = true;
    },
  });
  await holding(2, first);

  let seen;
  join(log, topic, { assigned: async () => (seen ??= await log.committed(topic, topic)) });
  expect(await until('the next owner', () => seen)).toEqual(positions);
  expect(first.error).toBeUndefined();
});

test('a member that is cut off gives up its partitions, cannot commit over the next owner, and rejoins', async () => {
  const proxy = await startProxy();
  const log = openLog(QUICK);
  const topic = await newTopic(log, 2);
  let commitLate!: () => void;
  const late = new Promise<void>((resolve) => (commitLate = resolve));
  let [revoking, refusal] = [false, undefined];
  const former = join(openLog({ ...QUICK, brokers: proxy.brokers, sessionTimeoutMs: 1500 }), topic, {
    async revoked(assignment) {
      revoking = true;
      await late;
      refusal ??= await assignment.commit([{ topic, partition: 0, offset: 1 }]).catch((error) => error);
    },
  });
  await holding(2, former);
  proxy.refusing = true;
  proxy.cut();

  const next = join(log, topic);
  await holding(2, next);
  await next.assignment!.commit([{ topic, partition: 0, offset: 9 }]);
  await until('the former owner to notice by itself', () => revoking);
  proxy.refusing = false;
  commitLate();

  await holding(1, former, next);
  expect(refusal).toBeInstanceOf(FencedError);
  expect(await log.committed(topic, topic)).toEqual([{ topic, partition: 0, offset: 9 }]);
});

test('added partitions are assigned, and the old generation can no longer commit', async () => {
  const log = openLog({ ...QUICK, sessionTimeoutMs: 3000 });
  const topic = await newTopic(log);
  const member = join(log, topic);
  await holding(1, member);
  const old = member.assignment!;
  await (await stock((kafka) => kafka.admin())).createPartitions({ topicPartitions: [{ topic, count: 3 }] });

  await holding(3, member);
  await expect(old.commit([{ topic, partition: 0, offset: 1 }])).rejects.toThrow(FencedError);
});

test('leaving does not wait for a rebalance that another member holds up', async () => {
  const log = openLog({ ...QUICK, rebalanceTimeoutMs: 600_000 });
  const topic = await newTopic(log);
  let release: (() => void) | undefined;
  const slow = join(log, topic, { revoked: () => release ?? new Promise<void>((resolve) => (release = resolve)) });
  await holding(1, slow);
  const waiting = join(log, topic);
  await until('the rebalance', () => release);

  await waiting.leave();
  expect(waiting.events).toEqual([]);
  expect(await log.members(topic)).toHaveLength(1);
  release!();
});

test("a listener's own bug ends the membership loudly, and frees its partitions", async () => {
  const log = openLog();
  const topic = await newTopic(log);
  const bug = new TypeError('a bug');
  const member = join(log, topic, { assigned: () => Promise.reject(bug) });
  expect(await until('the failure', () => member.error)).toBe(bug);
  expect(await log.members(topic)).toEqual([]);
});

test('a group that another application uses is refused by name', async () => {
  const log = openLog();
  const topic = await newTopic(log);
  const consumer = await stock((kafka) => kafka.consumer({ groupId: topic, maxWaitTimeInMs: 50 }));
  await consumer.subscribe({ topic });
  await consumer.run({ eachMessage: async () => {} });

  const member = join(log, topic);
  expect(await until('the failure', () => member.error)).toBeInstanceOf(UsageError);
  expect(member.error!.message).toContain(`cannot join group ${topic}: another application uses this group`);
});
