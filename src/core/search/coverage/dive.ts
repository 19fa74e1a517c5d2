import { fill, prune } from '../greedy.js';
import type { Incumbent } from '../incumbent.js';
import { randomBelow } from '../random.js';
import type { Steps } from '../steps.js';
import type { Choice, Subset } from '../subset.js';
import type { Residual } from './residual.js';
import { ScoredCover } from './scored-cover.js';

/** Subgradient iterations at the top of a dive, and after each fixing. */
const ITERATIONS = { first: 60, later: 30 };
/** Each fixing takes the elements that the relaxation is sure of, and at least this share of what is left to choose. */
const FIXING = { sure: 0.9, leastUsage: 0.05, share: 0.1, noise: 0.3 };
/** A dive chooses again between these shares of the answer. */
const FREED = { least: 0.1, most: 0.5 };

/**
 * Column fixing and refinement, after Caprara, Fischetti and Toth (1999). A dive prices what is left, fixes the elements
 * that the prices are surest of, and repeats. Refinement keeps most of the answer, and dives on the rest.
 */
export class Dives {
  /** The answer to refine. It moves on ties too, so it may differ from the best. */
  private current: Choice | undefined;
  private readonly subset: Subset;

  /** `root` has been relaxed, and has nothing fixed. */
  constructor(
    private readonly root: Residual,
    private readonly incumbent: Incumbent,
  ) {
    this.subset = ScoredCover.subset(root.matrix, incumbent.meter);
  }

  *run(work: number): Steps {
    const { root, incumbent } = this;
    const { meter, goal } = incumbent;
    const end = meter.spent + work;
    if (this.current === undefined) yield* this.dive(root, Infinity, end);
    while (meter.spent < end) {
      if (this.current === undefined || goal.prefers(incumbent.best, this.current)) this.current = incumbent.best;
      const cost = goal.costOf(this.current);
      const part = root.narrow(this.keptOf(this.current.members), root.indices);
      if (part.isOpen) yield* part.relax(ITERATIONS.first, cost);
      yield* this.dive(part, cost, end);
      if (meter.shouldPause()) yield;
    }
  }

  /** Gives up once the bound passes `mostCost`. Greedy finishes what the work leaves undone. */
  private *dive(part: Residual, mostCost: number, end: number): Steps {
    const { incumbent, subset } = this;
    const { goal, meter } = incumbent;
    while (part.isOpen && meter.spent < end) {
      const { bound, penalties } = part;
      if (bound > mostCost) return;
      const chosen = this.surestOf(part);
      if (chosen.length === 0) break;
      const open = [...penalties.keys()].filter((element) => bound + penalties[element]! <= mostCost);
      part = part.narrow(chosen, open);
      const bestCost = goal.costOf(incumbent.best);
      if (part.isOpen) yield* part.relax(ITERATIONS.later, Math.min(mostCost, bestCost + 0.05 * Math.abs(bestCost)));
    }
    yield* subset.become(part.fixed.members);
    yield* fill(subset, goal);
    yield* prune(subset, goal);
    incumbent.consider(subset);
    if (this.current && !goal.prefers(this.current, subset)) this.current = subset.snapshot();
  }

  /** The most used elements that share no item, and fit. */
  private surestOf({ matrix, goal, usage }: Residual): number[] {
    const { random, meter } = this.incumbent;
    const ranked: { element: number; rank: number }[] = [];
    let totalUsage = 0;
    for (let element = 0; element < usage.length; element++) {
      totalUsage += usage[element]!;
      if (usage[element]! > FIXING.leastUsage)
        ranked.push({ element, rank: usage[element]! + FIXING.noise * random() });
    }
    meter.spent += 150 * ranked.length + 10 * usage.length;
    const chosen: number[] = [];
    const isCovered = new Uint8Array(matrix.itemCount);
    let weight = 0;
    for (const { element } of ranked.sort((a, b) => b.rank - a.rank)) {
      if (chosen.length >= Math.max(1, FIXING.share * totalUsage) && usage[element]! < FIXING.sure) continue;
      const items = matrix.itemsOf(element);
      if (weight + matrix.weights[element]! > goal.budget || items.some((item) => isCovered[item])) continue;
      for (const item of items) isCovered[item] = 1;
      weight += matrix.weights[element]!;
      chosen.push(element);
    }
    return chosen;
  }

  /** The members but for a region of them, which grows along the promising elements that join their items. */
  private keptOf(members: readonly number[]): number[] {
    const { matrix, penalties } = this.root;
    const { random, meter } = this.incumbent;
    const anyOf = (list: ArrayLike<number>): number => list[randomBelow(random, list.length)]!;
    const owners = new Int32Array(matrix.itemCount).fill(-1);
    for (const member of members) for (const item of matrix.itemsOf(member)) owners[item] = member;
    const count = Math.max(3, members.length * FREED.least * (FREED.most / FREED.least) ** random());
    const kept = new Set(members);
    const freed: number[] = [];
    for (let misses = Infinity; freed.length < count && kept.size > 0; meter.spent += 200) {
      let neighbours = [anyOf(members)];
      const from = anyOf(freed);
      if (misses < 10 && matrix.itemsOf(from).length > 0) {
        const coverers = matrix.coverersOf(anyOf(matrix.itemsOf(from)));
        const links = Array.from({ length: 4 }, () => anyOf(coverers));
        const link = links.reduce((a, b) => (penalties[b]! < penalties[a]! ? b : a));
        neighbours = Array.from(matrix.itemsOf(link), (item) => owners[item]!);
      }
      const reached = neighbours.filter((member) => kept.delete(member));
      for (const member of reached) freed.push(member);
      misses = reached.length > 0 ? 0 : misses + 1;
    }
    return [...kept];
  }
}
