import type { Connection } from './connection.js';

export const EARLIEST = -2;
export const LATEST = -1;
export const READ_UNCOMMITTED = 0;
export const READ_COMMITTED = 1;

/** Gives an offset for each partition. Only a partition's leader answers. */
export type ListOffsets = (timestamp: number, isolationLevel: number) => Promise<Map<number, number>>;

export function offsetLister(connection: Connection, topic: string, partitions: number[]): ListOffsets {
  return async (timestamp, isolationLevel) => {
    const topics = [{ topic, partitions: partitions.map((partition) => ({ partition, timestamp })) }];
    const call = { action: `list the offsets of topic ${topic}` };
    const { responses } = await connection.call('ListOffsets', { isolationLevel, topics }, call);
    return new Map(responses[0]!.partitions.map(({ partition, offset }) => [partition, Number(offset)]));
  };
}
