// An answer in a sentence, and in the row of cards under it.
import { byId, setText, show } from './dom.js';
import { formatCount, formatGap, formatLowerBound, formatNumber, formatShare, formatUpperBound } from './format.js';

const STATUS_NAMES = { met: 'target met', approximate: 'approximate', short: 'short' };

export function verdictOf({ figures: { status, chosen, weight, value, target, total, estimate, rules = [] } }) {
  const elements = `${formatCount(chosen, 'element')}, weighing ${formatNumber(weight)},`;
  if (typeof estimate === 'number') {
    const reach = `${elements} ${chosen === 1 ? 'reaches' : 'reach'} an estimated ${formatShare(estimate)} of the whole.`;
    return `${reach} ${status === 'met' ? '' : 'That is short of the target. '}The other figures are for a sample.`;
  }
  const bonus = rules.reduce((sum, { rule, reached }) => sum + (rule === 'bonus' ? reached : 0), 0);
  const share = `${formatShare((value - bonus) / total)} of the whole demand`;
  const ofTotal = !total ? '' : bonus > 0 ? `: ${share}, and a bonus of ${formatNumber(bonus)}` : `, which is ${share}`;
  const reach = `${elements} ${chosen === 1 ? 'reaches' : 'reach'} a value of ${formatNumber(value)}${ofTotal}.`;
  if (status === 'met') return reach;
  const unmet = rules.filter(({ met }) => !met).length;
  return [
    reach,
    value < target && `That is ${formatNumber(target - value)} short of the target.`,
    unmet > 0 && `${formatCount(unmet, 'part')} of the rules ${unmet === 1 ? 'is' : 'are'} not met.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function describeGap({ gap, lowerBound, upperBound }) {
  if (lowerBound === null && upperBound === null) return ['unknown', 'no bound is proved at present'];
  const claim =
    lowerBound === null
      ? `the optimum is worth at most ${formatUpperBound(upperBound)}`
      : `the optimum weighs at least ${formatLowerBound(lowerBound)}`;
  // An answer below its target can weigh less than the bound.
  if (gap === null || gap < 0) return ['unknown', claim];
  return [gap === 0 ? 'optimal' : `≤ ${formatGap(gap)}`, claim];
}

function drawCard(id, figure, detail) {
  setText(id, figure);
  setText(`${id}-detail`, detail);
}

export function drawFigures({ figures, demand }) {
  const { status, value, weight, target, budget, chosen } = figures;
  const shareOf = (part, name, whole) =>
    `${formatShare(whole === 0 ? 1 : part / whole)} of the ${name}, ${formatNumber(whole)}`;
  drawCard(
    'value',
    formatNumber(value),
    target === null ? 'the most that was found' : shareOf(value, 'target', target),
  );
  setText('status', budget === null || status === 'short' ? STATUS_NAMES[status] : 'within budget');
  byId('status').dataset.status = status;
  const cost = budget === null ? `the cost of ${formatCount(chosen, 'element')}` : shareOf(weight, 'budget', budget);
  drawCard('weight', formatNumber(weight), cost);
  show('stable', figures.stable === true);
  drawCard('gap', ...describeGap(figures));
  drawCard('stored', formatNumber(figures.storedElements), `weighing ${formatNumber(figures.storedWeight)}`);
  show('limited', figures.limited);

  show('left-card', demand !== null && !demand.hasSimilarities);
  if (demand === null) return;
  const kind = typeof figures.estimate === 'number' ? 'sampled ' : demand.isWhole ? '' : 'known ';
  const all = formatCount(demand.count, `${kind}${demand.noun}`);
  drawCard('left', formatNumber(demand.uncovered), `of ${all}`);
}
