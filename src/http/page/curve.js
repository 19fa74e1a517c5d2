// What more weight buys: the levels of --curve, or else the answer's own elements from the best down.
import { drawChart } from './charts.js';
import { setText, show } from './dom.js';
import { formatCount, formatNumber, formatShare, formatShort } from './format.js';
import { drawList, numberColumn } from './list.js';

const MOST_POINTS = 300;

function runningTotals(chosen, { rules = [] }) {
  let [weight, value] = [0, rules.find(({ rule }) => rule === 'given')?.reached ?? 0];
  const totals = [{ weight, value, elements: 0 }];
  const stride = Math.ceil(chosen.length / MOST_POINTS);
  for (const [index, row] of chosen.entries()) {
    [weight, value] = [weight + row.weight, value + row.gain];
    if ((chosen.length - 1 - index) % stride === 0) totals.push({ weight, value, elements: index + 1 });
  }
  return totals;
}

const describe = ({ elements, weight, value }) =>
  `${formatCount(elements, 'element')} of weight ${formatNumber(weight)} for a value of ${formatNumber(value)}`;

function drawLevels(curve, { budget, total, rules = [] }) {
  // A level's value does not say how much of it is bonus.
  const hasShares = total && rules.every(({ rule }) => rule !== 'bonus');
  const columns = [
    budget === null ? numberColumn('Target', 'target') : numberColumn('Budget', 'budget'),
    { title: 'Status', kind: 'text', cell: ({ status }) => status },
    numberColumn('Value', 'value'),
    hasShares && {
      title: 'Of all',
      help: 'Its share of the whole demand',
      cell: ({ value }) => formatShare(value / total),
    },
    numberColumn('Weight', 'weight'),
    numberColumn('Elements', 'elements'),
  ];
  drawList('levels', { columns: columns.filter(Boolean), rows: curve });
}

export function drawCurve({ curve, chosen, figures }) {
  const hasLevels = curve?.length > 0;
  const isRanked = chosen[0]?.gain !== undefined;
  show('levels-card', hasLevels);
  show('curve-card', hasLevels || isRanked);
  if (!hasLevels && !isRanked) return;
  if (hasLevels) drawLevels(curve, figures);
  const levels = hasLevels
    ? curve.toSorted((a, b) => a.weight - b.weight || a.value - b.value)
    : runningTotals(chosen, figures);
  setText('curve-title', hasLevels ? 'What each level costs' : 'How the value builds up');
  setText(
    'curve-help',
    hasLevels
      ? 'Each dot is an answer of its own.'
      : 'The chosen elements, added from the best down. An answer for a lower level can do better than this line.',
  );
  drawChart('curve-chart', {
    points: levels.map((level) => ({ ...level, x: level.weight, y: level.value })),
    x: { label: 'Weight', tickFormat: formatShort, zero: true },
    yLabel: 'Value',
    hasDots: hasLevels,
    describe,
    summary: `The curve ends at ${describe(levels.at(-1))}.`,
  });
}
