import { durationMs } from '../duration.js';
import type { MemoryWatch } from '../memory/watch.js';
import type { Problem } from '../problem.js';
import type { Epoch } from './epoch.js';
import type { Keepers } from './keepers.js';

/** Up to so many elements for each one chosen, once the answer is large enough to be hard to find. */
const BY_ANSWER = { perChosen: 40, leastChosen: 100 };
/** Until there is an answer, the set that takes every gain stands in. It has about so many elements for each needed. */
const FIRST_SET_EXCESS = 4;
/** Under a time limit, as many as a search of that length has use for. */
const BY_TIME = { perMs: 10, most: 500_000 };

/**
 * The best cover often needs small elements that every guess turns down. So for an objective of items, nothing is
 * turned down or dropped while the input is short. A long stream soon passes that length, and is sifted as usual.
 */
export class Reprieve {
  private readonly applies: boolean;
  private readonly countByTime: number;

  constructor(
    { objective, parts, mode, timeLimit }: Problem,
    private readonly memory: MemoryWatch,
  ) {
    const plain = parts?.plain ?? objective;
    this.applies = (plain.incidence ?? plain.demands) !== undefined && mode === 'target';
    this.countByTime = timeLimit === undefined ? 0 : Math.min(BY_TIME.most, BY_TIME.perMs * durationMs(timeLimit));
  }

  /** `arrivals` counts every element that has ever been stored. */
  lastsAt<Payload>(arrivals: number, keepers: Keepers<Payload>, epoch: Epoch<Payload>): boolean {
    if (!this.applies) return false;
    const chosen = keepers.answerSize || (epoch.guesses.live.at(-1)?.sets[0]?.elements.length ?? 0) / FIRST_SET_EXCESS;
    if (chosen >= BY_ANSWER.leastChosen && arrivals < BY_ANSWER.perChosen * chosen) return true;
    return arrivals < this.countByTime && this.memory.isRoomy;
  }
}
