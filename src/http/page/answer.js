import { drawChart } from './chart.js';
import { byId, html, setChildren, setText, show } from './dom.js';
import { drawExtras } from './extras.js';
import { formatCount, formatLowerBound, formatNumber, formatShare, formatTime, formatUpperBound } from './format.js';

const STATUS_NAMES = { met: 'target met', approximate: 'approximate', short: 'short' };

// What a chart can be plotted against. `field` is that of the history's points.
const TARGET = { name: 'target', field: 'goal', format: formatNumber };
const BUDGET = { name: 'budget', field: 'goal', format: formatNumber };
const LOWER_BOUND = { name: 'lower bound', field: 'bound', format: formatLowerBound };
const UPPER_BOUND = { name: 'upper bound', field: 'bound', format: formatUpperBound };

const numberCell = (text) => html('td', { class: 'number' }, text);

function drawFigures(group, lag) {
  const { status, value, weight, target, budget } = group;
  setText('value', formatNumber(value));
  setText('status', budget === null ? STATUS_NAMES[status] : 'within budget');
  byId('status').dataset.status = status;
  setText(
    'value-detail',
    target === null
      ? 'the most found so far'
      : `${formatShare(target === 0 ? 1 : value / target)} of the target, ${formatNumber(target)}`,
  );
  setText('weight', formatNumber(weight));
  setText(
    'weight-detail',
    budget === null
      ? `the cost of ${formatCount(group.chosen, 'element')}`
      : `${formatShare(weight / budget)} of the budget, ${formatNumber(budget)}`,
  );
  show('searching', group.searching);
  setText('stored', formatNumber(group.storedElements));
  setText('stored-detail', `weighing ${formatNumber(group.storedWeight)}`);
  show('limited', group.limited);
  setText('lag', formatNumber(lag));
  show('notes', group.notes.length > 0);
  setChildren('notes', group.notes, () => group.notes.map((note) => html('li', {}, note)));
  setText('published', `Solution ${formatNumber(group.sequence)}, published at ${formatTime(group.timestamp)}`);
}

function guessRow({ guess, fullness, closed, elements, value }) {
  return html(
    'tr',
    { class: closed ? 'closed' : 'open' },
    numberCell(guess === null ? '∞' : formatNumber(guess, 3)),
    html('td', { class: 'wide' }, html('progress', { value: closed ? 1 : fullness, 'aria-label': 'How full' })),
    numberCell(closed ? 'full' : `${Math.floor(fullness * 100)}%`),
    numberCell(formatNumber(elements)),
    numberCell(formatNumber(value)),
  );
}

function drawGuesses({ guessRows, guesses, budget }) {
  setText('guess-count', formatCount(guesses, 'guess', 'guesses'));
  setText(
    'guesses-help',
    budget === null
      ? 'Each guess at the least weight keeps elements until it is full. Neighbours with the same elements share a row.'
      : 'Each guess at the most value keeps elements until it is full. Unlike the answer, they may exceed the budget.',
  );
  setChildren('guesses', guessRows, () => guessRows.toReversed().map(guessRow));
}

function drawElements({ chosen, matches, listed }) {
  const all = formatCount(chosen, 'element');
  setText('chosen-count', matches === chosen ? all : `${formatNumber(matches)} of ${all}`);
  setChildren('elements', listed, () =>
    listed.map(({ id, weight }) =>
      html('tr', {}, html('td', { class: 'id' }, id), numberCell(weight === null ? '' : formatNumber(weight))),
    ),
  );
  const unlisted = matches - listed.length;
  const whyEmpty = chosen === 0 ? 'No element is chosen yet.' : 'No chosen id contains that.';
  show('elements-rest', matches === 0 || unlisted > 0);
  setText(
    'elements-rest',
    matches === 0 ? whyEmpty : `And ${formatNumber(unlisted)} more. Search, or download them all.`,
  );
}

export function drawAnswer({ group, lag, problem }) {
  drawFigures(group, lag);
  drawExtras(group, problem);
  const hasTarget = group.target !== null;
  drawChart('value', group, hasTarget ? TARGET : UPPER_BOUND);
  drawChart('weight', group, hasTarget ? LOWER_BOUND : BUDGET);
  drawGuesses(group);
  drawElements(group);
}
