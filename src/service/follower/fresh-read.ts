import { Pacer } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { rangesOf, readRanges } from '../topics/read-ranges.js';
import { ChangelogState } from './changelog-state.js';

/** One partition, from its start. A follower that was slower than the cleaner has missed tombstones, which this does not need. */
export async function readAfresh(context: Context, partition: number, signal: AbortSignal): Promise<ChangelogState> {
  const state = new ChangelogState();
  const pacer = new Pacer(context.clock);
  const ranges = await rangesOf(context.log, context.topics.changelog.name);
  const own = ranges.filter((range) => range.partition === partition);
  for await (const batch of readRanges(context.log, own, { signal })) await pacer.run(state.applyBatch(batch), signal);
  signal.throwIfAborted();
  return state;
}
