import { randomBelow } from '../../../src/core/search/random.js';
import { type Batch, type Log, type Position, UnavailableError } from '../../../src/service/topics/log.js';
import type { Broker } from './broker.js';
import type { Group } from './group.js';
import type { Process } from './scheduler.js';

export interface Network {
  /** The chance that a request is lost, or its answer. */
  lossRate: number;
  /** The chance that a request arrives seconds late, as after its sender's death. */
  delayRate: number;
  isDown: boolean;
  maxFetchRecords: number;
}

type Call = <Result>(request: () => Result) => Promise<Result>;

function adminOf(broker: Broker, group: Group, call: Call) {
  return {
    describeTopic: (name) => call(() => broker.describeTopic(name)),
    createTopic: (spec) => call(() => broker.createTopic(spec)),
    deleteTopic: (name) => call(() => broker.deleteTopic(name)),
    deleteRecords: (positions) => call(() => broker.deleteRecords(positions)),
    offsets: (topic) => call(() => broker.offsets(topic)),
    offsetsAt: (topic, time) => call(() => broker.offsetsAt(topic, time)),
    committed: (name, topic) => call(() => broker.committed(name, topic)),
    members: () => call(() => [...group.members].map((_, index) => `member-${index}`)),
    deleteGroup: (name) =>
      call(() => void (broker.groupOffsets = broker.groupOffsets.filter((saved) => saved.group !== name))),
    quota: { throttledSeconds: 0, bytesPerSecond: Infinity, transactionBytes: Infinity },
    rehearseTopic: async () => {},
    rehearseWriters: async () => {},
    rehearseJoin: async () => {},
    close: async () => {},
  } satisfies Partial<Log>;
}

/** For tests and the checker: it answers at once, and sees all that is committed, even behind an open transaction. */
export function instantLog(broker: Broker, group: Group): Log {
  return {
    ...adminOf(broker, group, async (request) => request()),
    offsets: async (topic) => broker.offsets(topic).map((offsets) => ({ ...offsets, end: offsets.highWatermark })),
    append: async (records) => broker.append(records),
    createReader: () => ({
      read: async (positions) => positions.flatMap((position) => broker.fetch(position, Infinity, true) ?? []),
      close: async () => {},
    }),
  } as Log;
}

/** One member's connection. Each request and each answer is an event, so a fault can fall between any two. */
export function memoryLog(broker: Broker, group: Group, network: Network, process: Process): Log {
  const { scheduler } = process;
  const { random } = scheduler;
  const isLost = () => network.isDown || random() < network.lossRate;

  const call: Call = (request) =>
    new Promise((resolve, reject) => {
      scheduler.after(random() * (random() < network.delayRate ? 3000 : 10), () => {
        try {
          if (isLost()) throw new UnavailableError('the request was lost');
          const result = request();
          if (isLost()) throw new UnavailableError('the answer was lost');
          process.after(random() * 10, () => resolve(result));
        } catch (error) {
          process.after(random() * 10, () => reject(error));
        }
      });
    });

  const fetch = (positions: readonly Position[]): Batch[] =>
    positions.flatMap(
      (position) =>
        broker.fetch(position, position.isLone ? 1 : 1 + randomBelow(random, network.maxFetchRecords)) ?? [],
    );

  const hasNews = ({ topic, partition, offset }: Position) => {
    const found = broker.topics.get(topic)?.partitions[partition];
    return !found || found.end > offset || offset < found.start || offset > found.highWatermark;
  };

  /** Resolves with false if the signal ended the wait. */
  const longPoll = (positions: readonly Position[], ms: number, signal?: AbortSignal) =>
    new Promise<boolean>((resolve) => {
      const end = () => {
        cancel();
        broker.watchers.delete(watch);
        signal?.removeEventListener('abort', end);
        process.after(0, () => resolve(!signal?.aborted));
      };
      const watch = () => (positions.some(hasNews) || signal?.aborted) && end();
      const cancel = scheduler.after(ms, end);
      broker.watchers.add(watch);
      signal?.addEventListener('abort', end);
      watch();
    });

  /** Long writes arrive in two requests. */
  const inChunks = <Item>(items: readonly Item[]) => {
    const cut = randomBelow(random, items.length + 1);
    return [items.slice(0, cut), items.slice(cut)].filter((chunk) => chunk.length > 0);
  };

  return {
    ...adminOf(broker, group, call),
    createReader: () => ({
      read: async (positions, ms, signal) =>
        (await longPoll(positions, ms, signal)) ? call(() => fetch(positions)) : [],
      close: async () => {},
    }),
    async append(records) {
      for (const chunk of inChunks(records)) await call(() => broker.append(chunk));
    },
    async openWriter(id) {
      const epoch = await call(() => broker.fence(id));
      return {
        async commit(records, offsets) {
          for (const chunk of inChunks(records))
            await call(() => broker.append(chunk, broker.transactionOf(id, epoch)));
          await call(() => {
            broker.settle(broker.transactionOf(id, epoch), 'committed');
            if (offsets) broker.commitOffsets(offsets);
          });
        },
        abortLeftovers: () => call(() => broker.settle(broker.transactionOf(id, epoch), 'aborted')),
        close: async () => {},
      };
    },
    join: (name, topics, listener) =>
      group.join(process, topics, listener, (positions, check) =>
        call(() => {
          check();
          broker.commitOffsets({ group: name, positions });
        }),
      ),
  };
}
