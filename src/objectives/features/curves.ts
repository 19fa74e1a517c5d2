import type { Concave } from './payload.js';

/** A line that is nowhere below g: it starts at `intercept`, and touches g at `touch`. */
export type Tangent = readonly [intercept: number, touch: number];

/** A concave g with its tangents. */
export interface Curve {
  readonly g: Concave;
  /** The highest intercept that is of use. */
  readonly highest: number;
  /** Where the tangent at this total starts. */
  interceptAt(total: number): number;
  /** A true tangent that starts at about this height. */
  tangentFrom(intercept: number): Tangent;
}

export const SQRT: Curve = {
  g: Math.sqrt,
  highest: Infinity,
  interceptAt: (total) => Math.sqrt(total) / 2,
  tangentFrom: (intercept) => [intercept, 4 * intercept ** 2],
};

const logIntercept = (total: number): number => Math.max(0, Math.log1p(total) - total / (1 + total));

export const LOG1P: Curve = {
  g: Math.log1p,
  highest: 200,
  interceptAt: logIntercept,
  tangentFrom(intercept) {
    if (intercept < 1e-12) return [0, 0];
    // Newton's method on y = log(1 + touch), for which the intercept is y − 1 + exp(−y).
    let y = intercept + Math.min(1, Math.sqrt(2 * intercept));
    for (let step = 0; step < 3; step++) y += (y + Math.expm1(-y) - intercept) / Math.expm1(-y);
    const touch = Math.expm1(y);
    return [logIntercept(touch), touch];
  },
};

export function capped(cap: number): Curve {
  return {
    g: (total) => (total < cap ? total : cap),
    highest: cap,
    interceptAt: (total) => (total < cap ? 0 : cap / 2),
    tangentFrom: (intercept) => [intercept, cap],
  };
}
