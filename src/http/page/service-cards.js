// The cards that only the live page has: how the answer came about, and what the service is doing.
import { drawChart } from './charts.js';
import { html, setChildren, setText, show } from './dom.js';
import { formatCount, formatDuration, formatLowerBound, formatNumber, formatTime, formatUpperBound } from './format.js';
import { drawList, numberColumn } from './list.js';

// What a figure can be plotted against. `field` is that of the history's points.
const TARGET = { name: 'target', field: 'goal', format: formatNumber };
const BUDGET = { name: 'budget', field: 'goal', format: formatNumber };
const LOWER_BOUND = { name: 'lower bound', field: 'bound', format: formatLowerBound };
const UPPER_BOUND = { name: 'upper bound', field: 'bound', format: formatUpperBound };
const LEAST_SPAN_MS = 4000;

const GUESS_COLUMNS = [
  { title: 'Guess', cell: ({ guess }) => (guess === null ? '∞' : formatNumber(guess, 3)) },
  {
    title: 'How full',
    kind: 'wide',
    cell: ({ closed, fullness }) =>
      html('progress', { value: closed ? 1 : fullness, class: closed ? 'closed' : 'open', 'aria-label': 'How full' }),
  },
  { title: 'Share', cell: ({ closed, fullness }) => (closed ? 'full' : `${Math.floor(fullness * 100)}%`) },
  numberColumn('Elements', 'elements'),
  numberColumn('Best value', 'value'),
];

/** As steps, since an answer holds until the next one. */
function drawHistory(field, { history, timestamp }, against) {
  const points = history.map((point) => ({ x: point.time, y: point[field], mark: point[against.field] }));
  const [first, last] = [points[0], points.at(-1)];
  // A little past the last change, so that its step shows.
  const end = first.x + Math.max(LEAST_SPAN_MS, (Math.max(timestamp, last.x) - first.x) * 1.03);
  show(`${field}-key`, last.mark !== null);
  setText(`${field}-key`, last.mark === null ? '' : `${against.name} ${against.format(last.mark)}`);
  drawChart(`${field}-chart`, {
    points: [...points, { ...last, x: end }],
    x: { type: 'time', label: null, tickFormat: formatTime },
    curve: 'step-after',
    describe: ({ x, y }) => `${formatNumber(y)} at ${formatTime(x)}`,
    summary: `The ${field} went from ${formatNumber(first.y)} to ${formatNumber(last.y)}.`,
  });
}

function describeWait({ settled, unsettledMs, limited }) {
  if (settled) return 'no change waits for one';
  if (unsettledMs !== null) return `unsettled for ${formatDuration(unsettledMs)}`;
  return limited ? 'a review cannot lift a limit' : 'a review cannot settle this answer';
}

function drawGuesses({ guessRows, guesses, budget }) {
  setText('guess-count', formatCount(guesses, 'guess', 'guesses'));
  setText(
    'guesses-help',
    budget === null
      ? 'Each guess at the least weight keeps elements until it is full. Neighbours with the same elements share a row.'
      : 'Each guess at the most value keeps elements until it is full. Unlike the answer, they may exceed the budget.',
  );
  drawList('guesses', { columns: GUESS_COLUMNS, rows: guessRows.toReversed() });
}

/** `figures` are those of the solution on show, which may be older than the member's. */
export function drawServiceCards({ group, lag, prove }, figures) {
  const { reviews, withdrawals } = group;
  const { settled, limited } = figures;
  setText('lag', lag === null ? 'unknown' : formatNumber(lag));
  show('searching', group.searching && figures.stable !== true);
  show('gap-card', prove || figures.lowerBound !== null || figures.upperBound !== null);
  // A limit has its own badge.
  show('reviews-card', reviews > 0 || withdrawals > 0 || (!settled && !limited));
  setText('reviews', formatNumber(reviews));
  setText('reviews-detail', describeWait({ ...group, ...figures }));
  show('settled', settled);
  show('unsettled', !settled);
  show('withdrawals-card', withdrawals > 0);
  setText('withdrawals', formatNumber(withdrawals));
  drawHistory('value', group, group.target === null ? UPPER_BOUND : TARGET);
  drawHistory('weight', group, group.target === null ? BUDGET : LOWER_BOUND);
  drawGuesses(group);
}

function idsLine(verb, ids) {
  const line = html('p', { class: verb.toLowerCase() }, html('span', {}, verb));
  for (const id of ids) line.append(' ', html('bdi', {}, id));
  return ids.length === 0 ? [] : [line];
}

function changeEntry({ time, added, removed, weights }) {
  const counts = html('strong', {}, `+${formatNumber(added.length)} −${formatNumber(removed.length)}`);
  const detail = ` at ${formatTime(time)}, weight ${weights.map((weight) => formatNumber(weight)).join(' → ')}`;
  return html(
    'article',
    {},
    html('h3', {}, counts, detail),
    ...idsLine('Added', added),
    ...idsLine('Removed', removed),
  );
}

/** Undefined while they load. */
export function drawChanges(changes) {
  const none = html('p', { class: 'small' }, changes ? 'This member has seen no change between stable answers.' : '');
  setChildren('changes', changes ?? null, () => (changes?.length > 0 ? changes.map(changeEntry) : [none]));
}
