import type { Incumbent } from '../incumbent.js';
import { randomBelow } from '../random.js';
import type { Steps } from '../steps.js';
import { complete } from './greedy.js';
import { Penalties } from './penalties.js';
import type { RuledPool } from './pool.js';
import { RuledSubset } from './subset.js';

/** Temperatures, in typical members. A walk of fewer sweeps than this starts cooler, or it could not settle again. */
const HEAT = { first: 0.08, last: 0.01, sweeps: 200 };
/** How far a multiplier can travel in a whole walk and in one round, in its logarithm. */
const TRAVEL = { inAll: 100, atOnce: 0.2 };
/** The share of the time that each rule is broken at first, and how many are broken at once in the end. */
const BROKEN = { first: 0.4, last: 0.5 };
/** A move that loses this many temperatures to the best so far is refused without a draw. */
const HOPELESS = 8;
const MOVES_PER_ROUND = 8;
/** A member's place is offered to so many of each of its groups. */
const MATES = 4;
/** Without a matrix, a member's substitutes are the best few of a scan, which is repeated now and then. */
const SUBSTITUTES = { count: 16, scanned: 1000, renewal: 0.05 };

/**
 * Simulated annealing under `Penalties`. A move takes a member out, and draws its successor, if any, from those that
 * could do its work. Between moves, outsiders may enter alone.
 */
export class Walk {
  private readonly substitutes = new Map<number, number[]>();
  private penalties!: Penalties;
  private temperature = 0;
  private isSeeking = false;
  private next = 0;
  /** The draw under way. */
  private winner = -1;
  private winningRise = 0;

  constructor(
    private readonly pool: RuledPool,
    private readonly incumbent: Incumbent,
  ) {}

  /** If it `isSeeking`, it looks for any answer that meets every rule, and stops at the first. */
  *run(work: number, isSeeking: boolean): Steps {
    const { pool, incumbent } = this;
    const { goal, meter } = incumbent;
    const start = meter.spent;
    const plain = new RuledSubset(pool, meter);
    yield* plain.become(incumbent.best.members);
    const penalties = (this.penalties = new Penalties(plain, goal, (this.isSeeking = isSeeking)));
    const { subset, ruleCount } = penalties;
    yield* subset.become(plain.members);

    const lastBroken = Math.min(BROKEN.first, BROKEN.last / ruleCount);
    const walkStart = meter.spent;
    for (let [progress, moves] = [0, 0]; progress < 1 && !(isSeeking && incumbent.isFeasible);) {
      const count = Math.max(1, subset.members.length);
      const sweeps = moves === 0 ? 0 : (moves / count) * (work / (meter.spent - walkStart));
      const hottest = Math.max(HEAT.last, HEAT.first * Math.min(1, Math.sqrt(sweeps / HEAT.sweeps)));
      this.temperature = hottest * (HEAT.last / hottest) ** progress;
      for (let left = MOVES_PER_ROUND; left > 0 && meter.spent < start + work; left--, moves++) {
        this.replaceMember();
        this.admit(Math.min(pool.size / count, SUBSTITUTES.count));
        if (meter.shouldPause()) yield;
      }
      const before = progress;
      progress = (meter.spent - start) / work;
      const step = Math.min(TRAVEL.atOnce, TRAVEL.inAll * (progress - before));
      penalties.adapt(step, BROKEN.first * (lastBroken / BROKEN.first) ** progress);
    }
    for (const members of [subset.members, incumbent.best.members]) {
      yield* plain.become(members);
      yield* complete(plain, goal);
      incumbent.consider(plain);
    }
  }

  private replaceMember(): void {
    const { subset } = this.penalties;
    const { random, meter } = this.incumbent;
    const { groups } = this.pool;
    meter.spent += 100;
    if (subset.members.length === 0) return;
    const member = subset.members[randomBelow(random, subset.members.length)]!;
    subset.remove(member);
    this.winner = -1;
    this.winningRise = this.noise();
    this.offer(member);
    this.offerToSubstitutes(member);
    for (let at = groups.starts[member]!; at < groups.starts[member + 1]!; at++) {
      const mates = groups.members[groups.numbers[at]!]!;
      for (let left = MATES; left > 0; left--) this.offer(mates[randomBelow(random, mates.length)]!);
    }
    if (this.winner >= 0) subset.add(this.winner);
    if (this.winner !== member) this.record();
  }

  /** With a matrix, those are the coverers of an item that the member has left uncovered. */
  private offerToSubstitutes(member: number): void {
    const { slotStarts, slotParts, slotPositions, parts } = this.pool;
    const { random } = this.incumbent;
    const slotCount = slotStarts[member + 1]! - slotStarts[member]!;
    for (let [tried, turn] = [0, randomBelow(random, slotCount)]; tried < slotCount; tried++) {
      const slot = slotStarts[member]! + ((turn + tried) % slotCount);
      const { matrix, cover } = this.penalties.subset.parts[slotParts[slot]!]!;
      if (!matrix) return this.substitutesOf(member).forEach((index) => this.offer(index));
      const first = matrix.starts[slotPositions[slot]!]!;
      const length = matrix.starts[slotPositions[slot]! + 1]! - first;
      for (let [left, at] = [length, randomBelow(random, length)]; left > 0; left--, at = (at + 1) % length) {
        const item = matrix.items[first + at]!;
        if (cover!.counts[item]! > 0) continue;
        const { indices } = parts[slotParts[slot]!]!;
        for (let entry = matrix.covererStarts[item]!; entry < matrix.covererStarts[item + 1]!; entry++)
          if (indices[matrix.coverers[entry]!] !== member) this.offer(indices[matrix.coverers[entry]!]!);
        return;
      }
    }
  }

  private substitutesOf(member: number): number[] {
    const { penalties, pool } = this;
    const known = this.substitutes.get(member);
    if (known && this.incumbent.random() > SUBSTITUTES.renewal) return known;
    const scanned = new Set(known);
    for (let left = Math.min(pool.size, SUBSTITUTES.scanned); left > 0; left--) scanned.add(this.nextInTurn());
    const outsiders = [...scanned].filter((index) => index !== member && !penalties.subset.has(index));
    const ranked = outsiders.map((index) => ({ index, rise: penalties.toAdd(index) })).sort((a, b) => a.rise - b.rise);
    const best = ranked.slice(0, SUBSTITUTES.count).map(({ index }) => index);
    this.incumbent.meter.spent += 100 * ranked.length;
    this.substitutes.set(member, best);
    return best;
  }

  private offer(index: number): void {
    if (this.penalties.subset.has(index)) return;
    const rise = this.penalties.toAdd(index);
    if (rise > this.winningRise + HOPELESS * this.temperature) return;
    const drawn = rise + this.noise();
    if (drawn >= this.winningRise) return;
    this.winner = index;
    this.winningRise = drawn;
  }

  /** Gumbel noise. With it, the least of several rises is a draw by their Boltzmann weights. */
  private noise(): number {
    this.incumbent.meter.spent += 20;
    return this.temperature * Math.log(-Math.log(1 - this.incumbent.random()));
  }

  private admit(count: number): void {
    const { penalties, temperature } = this;
    for (let left = count; left > 0; left--) {
      const index = this.nextInTurn();
      const harm = penalties.subset.has(index) ? Infinity : penalties.toAdd(index) / temperature;
      // One that costs nothing and does nothing would only take up room.
      if (harm === 0 || harm > HOPELESS || this.incumbent.random() * (1 + Math.exp(harm)) >= 1) continue;
      penalties.subset.add(index);
      this.record();
    }
  }

  private nextInTurn(): number {
    return (this.next = (this.next + 1) % this.pool.size);
  }

  private record(): void {
    const { incumbent } = this;
    const { subset } = this.penalties;
    if (this.isSeeking || incumbent.goal.costOf(subset) < incumbent.goal.costOf(incumbent.best))
      incumbent.consider(subset);
  }
}
