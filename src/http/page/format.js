const isExtreme = (number) => number !== 0 && (Math.abs(number) < 1e-4 || Math.abs(number) >= 1e15);

/** Keeps every whole digit, and at least `digits` significant ones. */
export function formatNumber(number, digits = 6, roundingMode = 'halfExpand') {
  const format = (options) => number.toLocaleString('en', { roundingMode, ...options });
  if (isExtreme(number)) {
    return format({ notation: 'scientific', minimumFractionDigits: 2, maximumFractionDigits: 2 }).toLowerCase();
  }
  return format(Math.abs(number) >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

// A bound is rounded the way that keeps it true.
export const formatLowerBound = (bound) => formatNumber(bound, 6, 'floor');
export const formatUpperBound = (bound) => formatNumber(bound, 6, 'ceil');

export function formatShort(number) {
  if (isExtreme(number)) return number.toExponential(1);
  return number.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 3 });
}

/** Rounds down, so that an answer just short of its target never reads 100%. */
export const formatShare = (share) => `${formatNumber(Math.floor(share * 1000 + 1e-9) / 10)}%`;

/** Rounds up, so that a gap never reads smaller than was proved. */
export function formatGap(gap) {
  const steps = gap < 0.01 ? 100 : 10;
  return `${formatNumber(Math.max(1, Math.ceil(gap * 100 * steps - 1e-9)) / steps)}%`;
}

export function formatDuration(milliseconds) {
  const seconds = Math.floor(milliseconds / 1000);
  const [minutes, hours] = [Math.floor(seconds / 60), Math.floor(seconds / 3600)];
  if (minutes === 0) return `${seconds} s`;
  if (hours === 0) return `${minutes} min`;
  return hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} days`;
}

export const formatCount = (count, noun, plural = `${noun}s`) =>
  `${formatNumber(count)} ${count === 1 ? noun : plural}`;

export function formatTime(time) {
  const date = new Date(time);
  const clock = date.toLocaleTimeString('en-GB');
  if (date.toDateString() === new Date().toDateString()) return clock;
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  return `${date.toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year })} ${clock}`;
}
