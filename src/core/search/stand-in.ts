// On a large pool, greedy and the search work on what elements give above a floor, which is far less to add up.
// Whatever they find is scored by f before it is believed.
import { totalWeight } from '../element.js';
import type { Floor } from '../objective.js';
import type { Problem } from '../problem.js';
import { hasRoomBeside, withinLimits } from '../rules/parts.js';
import type { Answer } from '../state/answer.js';
import type { StoredElement } from '../state/types.js';
import { reaches } from './goal.js';

/** A floor is too high for an answer that lacks more of it than this share of what the answer has above it. */
const MOST_LACKING = 0.05;
/** Each lower floor is meant for this many times fewer elements. */
const STEP_DOWN = 4;

export class StandIn<Payload> {
  private constructor(
    private readonly asked: Problem<Payload>,
    private readonly pool: readonly StoredElement<Payload>[],
    private readonly floor: Floor<Payload>,
  ) {}

  /** Those that are worth trying, from the highest floor down. */
  static *allFor<Payload>(
    problem: Problem<Payload>,
    pool: readonly StoredElement<Payload>[],
  ): Generator<StandIn<Payload>> {
    const { objective, target, budget, atMost, parts } = problem;
    // A floor is for the whole demand, and says nothing of a part's target.
    if (!objective.floor || pool.length === 0 || parts?.shares.length) return;
    const allowed = atMost ? withinLimits(atMost, pool).length : Infinity;
    const fitting = budget === undefined ? undefined : Math.min(allowed, budget / (totalWeight(pool) / pool.length));
    let floor = objective.floor(fitting === undefined ? { target: target! } : { count: fitting });
    while (floor && pool.length >= floor.leastPool) {
      yield new StandIn(problem, pool, floor);
      const lower = objective.floor({ count: floor.count / STEP_DOWN });
      floor = lower && lower.count < floor.count ? lower : undefined;
    }
  }

  /** The one to search on from this answer, if any. */
  static suiting<Payload>(
    problem: Problem<Payload>,
    pool: readonly StoredElement<Payload>[],
    answer: Answer<Payload>,
  ): StandIn<Payload> | undefined {
    if (problem.target !== undefined && !reaches(answer.value, problem.target)) return undefined;
    for (const standIn of StandIn.allFor(problem, pool)) if (standIn.suits(answer)) return standIn;
    return undefined;
  }

  get base(): number {
    return this.floor.base;
  }

  /** The problem above the floor. Its target makes up for what `like` lacks of the floor, times `caution`. */
  problemFor(like?: Answer<Payload>, caution = 1): Problem<Payload> {
    const { asked, floor } = this;
    const target = asked.target && asked.target - floor.base + (like ? caution * this.lackOf(like) : 0);
    return { ...asked, objective: floor.objective, target };
  }

  /** The answer with its value above the floor. */
  seen(answer: Answer<Payload>): Answer<Payload> {
    return { ...answer, value: this.floor.objective.value(answer.elements) };
  }

  /** False if f would tell better than the floor how to go on from this answer. */
  suits(answer: Answer<Payload>): boolean {
    const { target, budget, parts } = this.asked;
    if (target !== undefined && !reaches(answer.value, target)) return false;
    const lack = this.lackOf(answer);
    if (lack > MOST_LACKING * (answer.value + lack - this.base)) return false;
    if (budget === undefined || reaches(answer.value, answer.value + lack)) return true;
    const chosen = new Set(answer.elements);
    const hasRoom = hasRoomBeside(parts?.limits ?? [], answer.elements);
    return this.pool.every((one) => chosen.has(one) || answer.weight + one.weight > budget || !hasRoom(one));
  }

  private lackOf(answer: Answer<Payload>): number {
    return this.base + this.seen(answer).value - answer.value;
  }
}
