import type { Goal } from '../search/goal.js';

/** The sums of p(x) and of w(x) over some elements, and the highest p(x)/w(x) among them. */
export type Bin = readonly [price: number, weight: number, bestRatio: number];

/** The bargains under one price list, binned by p(x)/w(x). Plain JSON, and a few kilobytes for any number of them. */
export interface Histogram {
  /** The sum of the prices of those that weigh nothing. */
  free: number;
  readonly bins: Record<number, Bin>;
}

/** What some elements come to under one version of the prices. Plain JSON. */
export interface Tally {
  /** One for each price list. */
  readonly histograms: readonly Histogram[];
  /** True if every weight was whole. */
  isWhole: boolean;
}

/** Bins are narrowest just above the threshold, where a bound is decided: this share of it, and then ever wider. */
const BINS = { narrowest: 1e-3, perFoldOfWidth: 16, last: 255 };

export const emptyHistogram = (): Histogram => ({ free: 0, bins: {} });

function addBin({ bins }: Histogram, index: number, [price, weight, bestRatio]: Bin): void {
  const bin = bins[index] ?? [0, 0, 0];
  bins[index] = [bin[0] + price, bin[1] + weight, Math.max(bin[2], bestRatio)];
}

export function addBargain(histogram: Histogram, price: number, weight: number, threshold: number): void {
  const ratio = price / weight;
  if (ratio === Infinity) return void (histogram.free += price);
  const position = BINS.perFoldOfWidth * Math.log1p(Math.max(0, Math.log(ratio / threshold)) / BINS.narrowest);
  addBin(histogram, position < BINS.last ? Math.floor(position) : BINS.last, [price, weight, ratio]);
}

export function addHistogram(sum: Histogram, other: Histogram): void {
  sum.free += other.free;
  for (const [index, bin] of Object.entries(other.bins)) addBin(sum, Number(index), bin);
}

export interface Purchase {
  /** With a target the least weight that collects it in prices, and with a budget minus the most that it collects. */
  readonly cost: number;
  /** The price for each unit of weight of the last that was bought. */
  readonly marginalRatio: number;
}

/** Buys bins or parts of them, best first, from `collected` on. After them there is no end of elements at `lastRatio`. */
export function buy(bins: readonly Bin[], collected: number, goal: Goal, lastRatio: number): Purchase {
  let [spent, marginalRatio] = [0, lastRatio];
  for (const [price, weight, bestRatio] of bins.toSorted((a, b) => b[2] - a[2])) {
    if (collected + price >= goal.target || spent + weight > goal.budget) {
      marginalRatio = bestRatio;
      break;
    }
    collected += price;
    spent += weight;
  }
  if (!goal.hasTarget) return { cost: -(collected + (goal.budget - spent) * marginalRatio), marginalRatio };
  const missing = goal.target - collected;
  return { cost: missing > 0 && marginalRatio > 0 ? spent + missing / marginalRatio : spent, marginalRatio };
}

/** The same on a pool whose every price is known. */
export function buyFromPool(prices: Float64Array, weights: Float64Array, constant: number, goal: Goal): Purchase {
  const bins: Bin[] = [];
  let worstRatio = Infinity;
  for (const [index, price] of prices.entries()) {
    if (!(price > 0)) continue;
    const ratio = price / weights[index]!;
    if (ratio === Infinity) constant += price;
    else bins.push([price, weights[index]!, ratio]);
    worstRatio = Math.min(worstRatio, ratio);
  }
  // A pool that meets its target falls short of it here by rounding alone.
  return buy(bins, constant, goal, goal.hasTarget && worstRatio < Infinity ? worstRatio : 0);
}
