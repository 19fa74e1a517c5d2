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
/** What a count beyond a minimum or a limit costs, for each element. */
const FINE = { first: 0.5, least: 0.05 };
/** A toll moves by this share of a step. */
const TOLL_PACE = 0.1;

function quantile(values: number[], share: number): number | undefined {
  return values.sort((a, b) => a - b)[Math.floor(values.length * share)];
}

/**
 * The energy of a walk: the cost, and a multiplier for each part, minimum and limit, and for the budget. Each rises
 * while its rule presses, and sinks otherwise. One typical member of the start comes to 1. A walk that could never pass
 * a limit would have few moves where most limits are reached, so that is fined too, and such a subset is no answer.
 */
export class Penalties {
  readonly subset: RuledSubset;
  /** About how many rules the walk may have broken at once. */
  readonly ruleCount: number;
  /** By part: the value to reach, the energy of a unit short of it, and whether each item has its own as well. */
  private readonly aims: number[];
  private readonly prices: Float64Array;
  private readonly isByItem: boolean[];
  /** By group: the count to reach, the energy of each member, and that of each one too few or too many. */
  private readonly least: number[];
  private readonly tolls: Float64Array;
  private readonly fines: Float64Array;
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
    this.fines = new Float64Array(groups.count).fill(FINE.first);
    this.tolls = new Float64Array(groups.count);
    const targetCount = this.isByItem.includes(true) ? members.length : parts.length;
    this.ruleCount = Math.max(1, targetCount + this.least.filter((least) => least > 0).length + groups.limitCount);
  }

  /** How much the energy rises if an outsider is added. */
  toAdd(index: number): number {
    const { subset, aims, freeWeight } = this;
    const { weights, groups, slotStarts, slotParts, slotPositions } = subset.pool;
    const weight = weights[index]!;
    let rise = this.weightPrice * Math.max(0, Math.min(weight, subset.weight + weight - freeWeight));
    subset.meter.spent += 10;
    for (let at = groups.starts[index]!; at < groups.starts[index + 1]!; at++) {
      const group = groups.numbers[at]!;
      const count = subset.counts[group]!;
      const breach = count < this.least[group]! ? -1 : Math.max(0, 1 + count - groups.most[group]!);
      rise += this.tolls[group]! + breach * this.fines[group]!;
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
    const { subset, prices, fines, tolls, first, range, goal } = this;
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
        if (energy < range) cover!.raise(item, (step * (energy + CHARGE)) / prices[at]!);
      }
    }
    for (let group = 0; group < groups.count; group++) {
      const count = subset.counts[group]!;
      const [least, most, toll] = [this.least[group]!, groups.most[group]!, tolls[group]!];
      fines[group] = Math.max(FINE.least, moved(fines[group]!, 1, count < least || count > most));
      // The toll tends to the rule's Lagrange multiplier, which is negative for a minimum. So the fine can stay small.
      const up = count > (toll < 0 ? least : most);
      const down = count < (toll > 0 ? most : least);
      const next = toll + TOLL_PACE * step * (+up - +down);
      tolls[group] = next * toll < 0 ? 0 : next;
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
