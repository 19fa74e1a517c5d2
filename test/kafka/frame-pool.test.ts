import { expect, test } from 'vitest';
import { allocateFrame, FrameHolders } from '../../src/kafka/frame-pool.js';

const LARGE = 3_000_000;

test('a large response is overwritten only when every holder has let go, and only by one other', () => {
  const frame = allocateFrame(LARGE);
  const holders = new FrameHolders(frame.subarray(8));
  const [first, second] = [holders.hold(), holders.hold()];
  first();
  first();
  expect(allocateFrame(LARGE).buffer === frame.buffer).toBe(false);
  second();
  second();
  const later = [2 * LARGE, LARGE - 5, LARGE].map(allocateFrame);
  expect(later.map(({ length }) => length)).toEqual([2 * LARGE, LARGE - 5, LARGE]);
  expect(later.map(({ buffer }) => buffer === frame.buffer)).toEqual([false, true, false]);
});

test('memory that the pool did not give out is never given out', () => {
  const foreign = Buffer.alloc(LARGE);
  new FrameHolders(foreign).hold()();
  expect(allocateFrame(LARGE).buffer === foreign.buffer).toBe(false);
});
