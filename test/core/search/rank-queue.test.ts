import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RankQueue } from '../../../src/core/search/rank-queue.js';
import { RUNS } from '../../support/instances.js';

const RANKS = fc.constantFrom(-Infinity, -1, 0, 0.5, 1, 2, 3, Infinity);

test('a RankQueue goes as a list does that is sorted at each step', () => {
  fc.assert(
    fc.property(fc.array(RANKS, { maxLength: 60, size: 'max' }), fc.infiniteStream(RANKS), (ranks, lower) => {
      const queue = new RankQueue(ranks.length);
      const list = ranks.map((rank, index) => ({ rank, index }));
      for (const { index, rank } of list.toReversed()) queue.append(index, rank);
      queue.arrange();
      while (list.length > 0) {
        const [top, next] = list.sort((a, b) => b.rank - a.rank || a.index - b.index);
        expect([queue.top, queue.size]).toEqual([top.index, list.length]);
        top.rank = Math.min(top.rank, lower.next().value);
        const stands = top.rank >= (next?.rank ?? -Infinity);
        expect(queue.confirmTop(top.rank)).toBe(stands);
        if (stands) list.shift();
      }
      expect(queue.size).toBe(0);
    }),
    RUNS,
  );
});
