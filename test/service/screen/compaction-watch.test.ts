import { expect, it } from 'vitest';
import { CompactionWatch } from '../../../src/service/screen/compaction-watch.js';

it('takes a read with no batch for the end only where no more is known to wait', () => {
  const input = { config: { 'cleanup.policy': 'compact', 'delete.retention.ms': '1000' } };
  const context = { rules: { isTable: true }, topics: { input }, clock: { now: () => 5000 } };
  const watch = new CompactionWatch(
    context,
    new Map([
      [0, 10],
      [1, 10],
      [2, 10],
    ]),
  );
  watch.read([{ partition: 2, endOffset: 20 }], [], 3000);
  watch.read(
    [],
    [5, 10, 10].map((offset, partition) => ({ partition, offset })),
    4500,
  );
  expect([0, 1, 2].map((partition) => watch.mayHideTombstone({ partition }))).toEqual([true, false, true]);
});
