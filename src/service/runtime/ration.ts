import type { Quota } from '../topics/log.js';

const DELIVERY_SECONDS = 1;
const SOLVING_SECONDS = 3;

// Sizes writes to what a quota lets through. All are infinite unless writes are being throttled.

/** What a screen sends at once. A rebalance waits for it. */
export function deliveryBytes({ bytesPerSecond, transactionBytes }: Quota): number {
  return Math.min(DELIVERY_SECONDS * bytesPerSecond, transactionBytes);
}

/** The candidates that a solver stores between two solutions. */
export function storingBytes({ bytesPerSecond, transactionBytes }: Quota): number {
  return Math.min(SOLVING_SECONDS * bytesPerSecond, transactionBytes);
}

/** The candidates that may wait for the solvers. More would take the quota from them, and be screened by an old state. */
export function waitingBytes(quota: Quota): number {
  return 2 * storingBytes(quota);
}
