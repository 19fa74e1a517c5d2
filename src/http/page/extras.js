// The cards that only some problems have: a bound's, and those of a table that changes.
import { html, setChildren, setText, show } from './dom.js';
import { formatDuration, formatGap, formatLowerBound, formatNumber, formatTime, formatUpperBound } from './format.js';

function describeGap({ gap, lowerBound, upperBound }) {
  if (lowerBound === null && upperBound === null) return ['unknown', 'there is no bound at present'];
  const claim =
    lowerBound === null
      ? `the optimum is worth at most ${formatUpperBound(upperBound)}`
      : `the optimum weighs at least ${formatLowerBound(lowerBound)}`;
  // An answer below its target can weigh less than the bound.
  if (gap === null || gap < 0) return ['unknown', claim];
  return [gap === 0 ? 'optimal' : `≤ ${formatGap(gap)}`, claim];
}

function drawGap(group) {
  const [figure, detail] = describeGap(group);
  setText('gap', figure);
  setText('gap-detail', detail);
}

function describeWait({ settled, unsettledMs, limited }) {
  if (settled) return 'no change waits for one';
  if (unsettledMs !== null) return `unsettled for ${formatDuration(unsettledMs)}`;
  return limited ? 'a review cannot lift a limit' : 'a review cannot settle this answer';
}

function drawReviews(group) {
  setText('reviews', formatNumber(group.reviews));
  setText('reviews-detail', describeWait(group));
  show('settled', group.settled);
  show('unsettled', !group.settled);
}

function idsLine(verb, { count, first }) {
  const ids = first.flatMap((id, index) => [index === 0 ? ' ' : ', ', html('bdi', {}, id)]);
  const rest = count > first.length ? ` and ${formatNumber(count - first.length)} more` : '';
  return count === 0 ? [] : [html('p', {}, verb, ...ids, rest)];
}

function drawChange({ time, added, removed }) {
  setText('change', `+${formatNumber(added.count)} −${formatNumber(removed.count)}`);
  setText('change-time', formatTime(time));
  setChildren('change-detail', [added, removed], () => [...idsLine('added', added), ...idsLine('removed', removed)]);
}

export function drawExtras(group, { prove, changeCost }) {
  const { lowerBound, upperBound, reviews, withdrawals, settled, limited, lastChange } = group;
  const cards = {
    gap: prove || lowerBound !== null || upperBound !== null,
    // A limit has its own badge.
    reviews: reviews > 0 || withdrawals > 0 || (!settled && !limited),
    withdrawals: withdrawals > 0,
    change: lastChange !== null && (withdrawals > 0 || changeCost > 0),
  };
  for (const [name, isShown] of Object.entries(cards)) show(`${name}-card`, isShown);
  show('extras', Object.values(cards).includes(true));
  drawGap(group);
  drawReviews(group);
  setText('withdrawals', formatNumber(withdrawals));
  if (cards.change) drawChange(lastChange);
}
