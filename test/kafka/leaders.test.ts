import { expect, onTestFinished, test, vi } from 'vitest';
import { Leaders } from '../../src/kafka/leaders.js';

const partition = { topic: 't', partition: 0 };
const addresses = new Map([1, 2].map((node) => [node, `broker-${node}`]));

test('older metadata is passed over, unless the topic is new or nothing newer is heard for long', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const leaders = new Leaders();
  const hear = (leader: number, leaderEpoch: number, id = 'first') => {
    const partitionMetadata = [{ partitionId: 0, leader, leaderEpoch, replicas: [] }];
    leaders.learn('t', { topicErrorCode: 0, id, partitionMetadata }, addresses);
    return leaders.address(partition);
  };
  expect(hear(2, 6)).toBe('broker-2');
  leaders.forget(partition);
  expect(hear(1, 5)).toBeUndefined();
  expect(hear(1, 3, 'second')).toBe('broker-1');
  vi.advanceTimersByTime(60_000);
  expect(hear(2, 0, 'second')).toBe('broker-2');
});
