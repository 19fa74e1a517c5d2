import { Pacer } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { type Range, rangesOf, readRanges } from '../topics/read-ranges.js';
import { ChangelogState } from './changelog-state.js';
import type { GroupState } from './group-state.js';

interface Options {
  /** By default it reads to the present ends. */
  readonly upTo?: readonly Range[];
  /** The partition whose demand is read too. */
  readonly demandOf?: number;
  /** Gets the groups as far as they are read. */
  readonly onShortage?: (groups: GroupState[]) => void;
}

/** These groups, from the changelog's start. A follower that was slower than the cleaner has missed tombstones, which this does not need. */
export async function readAfresh(
  context: Context,
  groups: readonly GroupState[],
  signal: AbortSignal,
  { upTo, demandOf, onShortage }: Options = {},
): Promise<ChangelogState> {
  const { clock, log, memory, topics } = context;
  const state = new ChangelogState(undefined, new Set(groups.map(({ name }) => name)), demandOf !== undefined);
  const partitions = new Set([demandOf, ...groups.map(({ partition }) => partition)]);
  const ranges = (await rangesOf(log, topics.changelog.name))
    .filter(({ partition }) => partitions.has(partition))
    .map((range) => ({
      ...range,
      end: upTo?.find(({ partition }) => partition === range.partition)?.end ?? range.end,
    }));
  const pacer = new Pacer(clock);
  const watch = (): void => void (memory.poll() && onShortage?.([...state.groups.values()]));
  for await (const batch of readRanges(log, ranges, { signal }))
    await pacer.run(state.applyBatch(batch), signal, watch);
  signal.throwIfAborted();
  return state;
}
