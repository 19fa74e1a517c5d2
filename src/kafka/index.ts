import type { Log } from '../service/topics/log.js';
import { Admin } from './admin.js';
import { Cluster } from './cluster.js';
import { type KafkaLogger, Member } from './member.js';
import type { KafkaOptions } from './options.js';
import { pause } from './pool.js';
import { KafkaReader } from './reader.js';
import { rehearseJoin, rehearseWriters } from './rehearsal.js';
import { Sender } from './sender.js';
import { Throttle } from './throttle.js';
import { openWriter } from './writer.js';

const CLOSE_PATIENCE_MS = 3000;

/** Checks the TLS and SASL settings at once. Connections are opened when they are first needed. */
export function connectKafka(options: KafkaOptions, logger: KafkaLogger): Log {
  const throttle = new Throttle(options.transactionTimeoutMs, (throttleMs) => {
    const advice = options.compression === 'none' ? '; kafka.compression would make more of it' : '';
    logger.warn({ throttleMs }, `writes are slowed to fit the brokers' quota${advice}`);
  });
  const cluster = new Cluster(options, throttle);
  const rehearsals = cluster.openPool();
  const admin = new Admin(cluster);
  const sender = new Sender(cluster, cluster.openPool());
  const members = new Set<Member>();

  return {
    quota: throttle,
    describeTopic: (name) => admin.describeTopic(name),
    createTopic: (spec) => admin.createTopic(spec),
    rehearseTopic: (spec) => admin.askForTopic(spec, { validateOnly: true }),
    deleteTopic: (name) => admin.deleteTopic(name),
    deleteRecords: (positions) => admin.deleteRecords(positions),
    offsets: (topic) => admin.offsets(topic),
    offsetsAt: (topic, time) => admin.offsetsAt(topic, time),
    committed: (group, topic) => admin.committed(group, topic),
    members: (group) => admin.members(group),
    deleteGroup: (group) => admin.deleteGroup(group),
    createReader: () => new KafkaReader(cluster, async (topic) => (await admin.describeTopic(topic))?.config),
    append: (records) => sender.send(records),
    openWriter: (transactionalId) => openWriter(cluster, transactionalId),
    rehearseWriters: (ids, topics) => rehearseWriters(cluster, rehearsals, ids, topics),
    rehearseJoin: (group) => rehearseJoin(cluster, rehearsals, group),
    join(group, topics, listener) {
      const member = new Member(cluster, group, topics, listener, logger);
      members.add(member);
      void member.finished.then(() => members.delete(member));
      return member;
    },
    async close() {
      // A listener may be stuck on a request that only closing the connections will end.
      const closed = new AbortController();
      const leaving = Promise.all([...members].map((member) => member.leave()));
      await Promise.race([leaving, pause(CLOSE_PATIENCE_MS, closed.signal)]);
      closed.abort();
      cluster.close();
    },
  };
}
