const isExtreme = (number) => number !== 0 && (Math.abs(number) < 1e-4 || Math.abs(number) >= 1e15);

/** Keeps every whole digit, and at least `digits` significant ones. */
export function formatNumber(number, digits = 6) {
  if (isExtreme(number)) return number.toExponential(2);
  const isLong = Math.abs(number) >= 10 ** digits;
  return number.toLocaleString('en', isLong ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

export function formatShort(number) {
  if (isExtreme(number)) return number.toExponential(1);
  return number.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 3 });
}

/** Rounds down, so that an answer just short of its target never reads 100%. */
export const formatShare = (share) => `${formatNumber(Math.floor(share * 1000 + 1e-9) / 10)}%`;

export const formatCount = (count, noun, plural = `${noun}s`) =>
  `${formatNumber(count)} ${count === 1 ? noun : plural}`;

export function formatTime(time) {
  const date = new Date(time);
  const clock = date.toLocaleTimeString('en-GB');
  if (date.toDateString() === new Date().toDateString()) return clock;
  return `${date.toLocaleDateString('en-GB', { day: 'numeric', month: 'short' })} ${clock}`;
}
