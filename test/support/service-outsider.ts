// What operators and other programs do to a cluster, through a plain client that shares no code with the service.
import kafkajs, { type Admin } from 'kafkajs';
import type { Application } from './service-application.js';
import { waitFor } from './wait.js';

export function plainClient({ brokers }: Application) {
  const retry = { retries: 30, initialRetryTime: 20, maxRetryTime: 1000 };
  return new kafkajs.Kafka({ brokers, logLevel: kafkajs.logLevel.NOTHING, connectionTimeout: 30_000, retry });
}

export async function withAdmin<T>(app: Application, use: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = plainClient(app).admin();
  await admin.connect();
  try {
    return await use(admin);
  } finally {
    await admin.disconnect();
  }
}

/** Deletes all that a topic holds, as retention would. */
export async function expireRecords(app: Application, topic: string): Promise<void> {
  const partitions = (await app.log.offsets(topic)).map(({ partition, end }) => ({ partition, offset: `${end}` }));
  await withAdmin(app, async (admin) => {
    await admin.fetchTopicMetadata({ topics: [topic] }); // The next call needs it, and does not load it.
    await admin.deleteTopicRecords({ topic, partitions });
  });
}

export async function addPartitions(app: Application, topic: string, count: number): Promise<void> {
  await withAdmin(app, (admin) => admin.createPartitions({ topicPartitions: [{ topic, count }] }));
  await waitFor('the new partitions', async () => (await app.log.offsets(topic)).length === count);
}

export async function recreateTopic(app: Application, name: string, config = {}): Promise<void> {
  const { partitions } = (await app.log.describeTopic(name))!;
  await app.log.deleteTopic(name);
  await app.log.createTopic({ name, partitions, config });
}

/** Writes rows to the input's first partition, each with a timestamp of its own. */
export async function sendDated(app: Application, rows: readonly (readonly [row: { id: string }, time: number])[]) {
  const producer = plainClient(app).producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  await producer.connect();
  try {
    for (let at = 0; at < rows.length; at += 200) {
      const messages = rows
        .slice(at, at + 200)
        .map(([row, time]) => ({ partition: 0, key: row.id, value: JSON.stringify(row), timestamp: `${time}` }));
      await producer.send({ topic: app.topics.input, messages });
    }
  } finally {
    await producer.disconnect();
  }
}

/** A transactional producer whose transactions the test ends by hand. */
export async function transactionalProducer(app: Application, transactionalId: string) {
  const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;
  const retry = { retries: 30, initialRetryTime: 20, maxRetryTime: 1000 };
  const producer = plainClient(app).producer({ transactionalId, maxInFlightRequests: 1, createPartitioner, retry });
  await producer.connect();
  return producer;
}

/** For a topic that the cleaner is to compact within a test. */
export const EAGER_CLEANING = {
  'cleanup.policy': 'compact',
  'segment.ms': '300',
  'min.cleanable.dirty.ratio': '0.001',
  'delete.retention.ms': '500',
};
