// When a process gives something up for lack of memory. A library's engines, `solve` and a member all go by this file.
import type { MemoryGauge } from './gauge.js';

/** Shares of the memory, in rising order. What lies above them is for refreshes, messages and the garbage collector. */
export const MARKS = {
  /** From here an engine that is on its own looks at how much its next refresh may need. */
  watched: 0.45,
  /** A member that has had to give something up gives up enough to come down to here. */
  aim: 0.5,
  /** Until it is below this, a member drops what it can do without. */
  relieved: 0.55,
  /** From here a member gives up guesses of its largest groups, after a refresh has had its chance. */
  short: 0.6,
  /** If that leaves it here, it takes no new groups, and a restore leaves elements out. */
  refusing: 0.65,
  /** From here an engine gives up guesses at once. */
  urgent: 0.7,
  /** V8 may abort from 0.8 on, so engines that are each too small to shed stop with an error here. */
  crowded: 0.77,
  /** A member that has given up all it can stops with an error here. */
  spent: 0.85,
} as const;

/** A store with a smaller share of the memory would give up its guarantee for nothing. */
const LEAST_SHARE_TO_SHED = 0.001;
/** A refresh may need this many times a store's rough size. */
const WORKING_FACTOR = 4;
/** In a host that has filled the memory itself, a refresh may still take this part of what is left. */
const PART_OF_REST = 1 / 8;

/** Whether a store must shed, as of the last measurement. A member makes room for refreshes itself, so it needs no reserve. */
export function mustShed(gauge: MemoryGauge, roughBytes: number, { reserves }: { reserves: boolean }): boolean {
  const { share, limitBytes } = gauge;
  const own = roughBytes / limitBytes;
  if (own < LEAST_SHARE_TO_SHED) return false;
  if (!reserves) return share >= MARKS.urgent;
  return WORKING_FACTOR * own >= Math.max(MARKS.urgent - share, PART_OF_REST * (1 - share));
}
