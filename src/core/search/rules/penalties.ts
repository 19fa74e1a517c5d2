import { startingMultipliers } from '../coverage/relaxation.js';
import { Matrix } from '../coverage/matrix.js';
import { Goal } from '../goal.js';
import { Part } from './part.js';
import { RuledSubset } from './subset.js';

/** Missing a target by a hair costs this share of a typical member's loss, or the walk would settle there. */
const CHARGE = 0.1;
/** How far a multiplier may move from where it began, while an answer is known and while one is sought. */
const RANGE = { usual: 1000, seeking: 6 };
/** While an answer is sought, its cost counts for this little. */
const COST_WHILE_SEEKING = 0.03;
const TOLL = 0.1;
const VACANT = 1;
const RAISE = 1;

function quantile(values: number[], share: number): number | undefined {
  return values.sort((a, b) => a - b)[Math.floor(values.length * share)];
}

/**
 * The energy of a walk: the cost, and a multiplier for each part, minimum and limit, and for the budget. Each rises
 * while its rule presses, and sinks otherwise. One typical member of the start comes to 1.
 */
export class Penalties {
  readonly subset: RuledSubset;
  /** About how many rules the walk may have broken at once. */
  readonly ruleCount: number;
  /** By part: the value to reach, the energy of a unit short of it, and whether each item has its own as well. */
  private readonly aims: number[];
  private readonly prices: Float64Array;
  private readonly isByItem: boolean[];
  /** By group: the count to reach, the energy of each element short of it, and that of each place taken. */
  private readonly least: number[];
  private readonly rewards: Float64Array;
  private readonly tolls: Float64Array;
  private weightPrice: number;
  private readonly freeWeight: number;
  private readonly charge: number;
  private readonly first: { readonly price: number; readonly weightPrice: number };
  private readonly range: number;

  /** Unless it `isSeeking`, it asks no more of a rule than `start` gives. */
  constructor(
    start: RuledSubset,
    private readonly goal: Goal,
    isSeeking: boolean,
  ) {
    const { pool, meter, members } = start;
    const { weights, groups } = pool;
    const losses = members.map((index) => totalLossOf(start, index));
    const meanWeight = start.weight / members.length || Math.max(...weights.subarray(0, 1000)) || 1;
    const meanLoss = losses.reduce((sum, loss) => sum + loss, 0) / members.length || start.value / members.length || 1;
    const densities = losses
      .map((loss, at) => loss / weights[members[at]!]!)
      .filter((one) => one > 0 && one < Infinity);
    const rate = quantile(densities, 0.2) ?? meanLoss / meanWeight;
    const scale = isSeeking ? COST_WHILE_SEEKING : 1;
    this.first = goal.hasTarget
      ? { price: isSeeking ? 1 / meanLoss : 1 / (rate * meanWeight), weightPrice: scale / meanWeight }
      : { price: scale / meanLoss, weightPrice: isSeeking ? 1 / meanWeight : rate / meanLoss };
    this.weightPrice = this.first.weightPrice;
    this.freeWeight = goal.hasTarget ? 0 : goal.budget;
    this.charge = CHARGE * meanLoss;
    this.range = isSeeking ? RANGE.seeking : RANGE.usual;

    const aimAt = ({ target, value }: Part): number =>
      isSeeking || !goal.hasTarget ? target : Math.min(target, value);
    this.aims = start.parts.map((part) => aimAt(part) * (1 - 1e-12));
    this.prices = new Float64Array(pool.parts.length).fill(this.first.price);
    this.isByItem = start.parts.map(
      ({ matrix, bonuses }, at) =>
        goal.hasTarget && !bonuses && !!matrix?.values.every((value) => matrix.totalValue - value < this.aims[at]!),
    );
    const parts = pool.parts.map((part, at) => {
      if (!this.isByItem[at]) return new Part(part, meter);
      const floor = start.weight / start.parts.reduce((sum, { matrix }) => sum + (matrix?.itemCount ?? 0), 0) || 1;
      const shares = startingMultipliers(part.form as Matrix, goal);
      return new Part(
        part,
        meter,
        shares.map((share) => (floor + Math.min(2 * share, meanWeight)) / (meanWeight * this.first.price)),
      );
    });
    this.subset = new RuledSubset(pool, meter, parts);
    this.least = groups.least.map((least, group) => (isSeeking ? least : Math.min(least, start.counts[group]!)));
    this.rewards = new Float64Array(groups.count).fill(1);
    this.tolls = new Float64Array(groups.count);
    const targetCount = this.isByItem.includes(true) ? members.length : parts.length;
    this.ruleCount = Math.max(1, targetCount + this.least.filter((least) => least > 0).length);
  }

  /** How much the energy rises if an outsider is added. Endless if a limit has no room for it. */
  toAdd(index: number): number {
    const { subset, aims, freeWeight } = this;
    const { weights, groups, slotStarts, slotParts, slotPositions } = subset.pool;
    const weight = weights[index]!;
    let rise = this.weightPrice * Math.max(0, Math.min(weight, subset.weight + weight - freeWeight));
    subset.meter.spent += 10;
    for (let at = groups.starts[index]!; at < groups.starts[index + 1]!; at++) {
      const group = groups.numbers[at]!;
      const count = subset.counts[group]!;
      if (count >= groups.most[group]!) return Infinity;
      rise += this.tolls[group]! - (count < this.least[group]! ? this.rewards[group]! : 0);
    }
    for (let slot = slotStarts[index]!; slot < slotStarts[index + 1]!; slot++) {
      const at = slotParts[slot]!;
      const part = subset.parts[at]!;
      const lack = aims[at]! - part.value;
      if (lack <= 0) continue;
      const gain = part.gain(slotPositions[slot]!);
      rise -= this.prices[at]! * (gain < lack || this.isByItem[at] ? gain : lack + this.charge);
    }
    return rise;
  }

  /** Moves each multiplier by up to `step`, in its logarithm, so that its rule is broken a share `often` of the time. */
  adapt(step: number, often: number): void {
    const { subset, prices, rewards, tolls, first, range, goal } = this;
    const { groups } = subset.pool;
    const moved = (now: number, began: number, isPressing: boolean, share = often): number =>
      Math.max(began / RANGE.usual, Math.min(began * range, now * Math.exp(step * (+isPressing - share))));
    if (!goal.hasTarget) this.weightPrice = moved(this.weightPrice, first.weightPrice, subset.weight > goal.budget);
    for (let at = 0; goal.hasTarget && at < prices.length; at++) {
      const { cover, value } = subset.parts[at]!;
      prices[at] = moved(prices[at]!, first.price, value < this.aims[at]! && !this.isByItem[at]);
      if (!this.isByItem[at]) continue;
      for (const item of cover!.uncovered.subarray(0, cover!.uncoveredCount)) {
        const energy = prices[at]! * cover!.scores[item]!;
        if (energy < range) cover!.raise(item, (RAISE * step * (energy + CHARGE)) / prices[at]!);
      }
    }
    for (let group = 0; group < groups.count; group++) {
      const count = subset.counts[group]!;
      if (this.least[group]! > 0) rewards[group] = moved(rewards[group]!, 1, count < this.least[group]!);
      // A limit is never broken. Its toll keeps a place free now and then, for an element that needs it more.
      const isFull = count >= groups.most[group]! && count > this.least[group]!;
      tolls[group] = Math.max(0, tolls[group]! + TOLL * step * (VACANT * often - +!isFull));
    }
    subset.meter.spent += 20 * (prices.length + groups.count);
  }
}

function totalLossOf({ pool: { slotStarts, slotParts, slotPositions }, parts }: RuledSubset, index: number): number {
  let loss = 0;
  for (let slot = slotStarts[index]!; slot < slotStarts[index + 1]!; slot++)
    loss += parts[slotParts[slot]!]!.loss(slotPositions[slot]!);
  return loss;
}
