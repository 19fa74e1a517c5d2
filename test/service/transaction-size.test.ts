import { expect, test } from 'vitest';
import { TransactionSize } from '../../src/service/solver/transaction-size.js';

test('before any throttle, transactions start small and double', () => {
  const size = new TransactionSize({ bytesPerSecond: Infinity, transactionBytes: Infinity });
  const kibibytes = Array.from({ length: 5 }, () => {
    let count = 0;
    for (; !size.isFull(1) && count < 10_000; count++) size.add(1024);
    size.sent([], 1);
    return count;
  });
  expect(kibibytes).toEqual([256, 256, 512, 1024, 2048]);
});
