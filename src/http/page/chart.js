import { byId, setChildren, svg } from './dom.js';
import { formatNumber, formatShort, formatTime } from './format.js';

const MARGIN = { top: 16, right: 8, bottom: 22, left: 50 };
const LEAST_SPAN_MS = 4000;

/** Round numbers that span zero and all the figures. */
function ticksFor(figures) {
  const least = Math.min(0, ...figures);
  const most = Math.max(0, ...figures);
  const rough = (most - least || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const last = Math.floor(most / step) + 1;
  return Array.from({ length: Math.min(8, last - first + 1) }, (_, index) => (first + index) * step);
}

function shapes({ points, until, goal, width, height }) {
  const ticks = ticksFor([...points.map(({ figure }) => figure), goal?.figure ?? 0]);
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const start = points[0].time;
  // A little past the last change, so that its step shows.
  const span = Math.max(LEAST_SPAN_MS, (Math.max(until, points.at(-1).time) - start) * 1.03);
  const x = (time) => left + ((time - start) / span) * (right - left);
  const y = (figure) => bottom - ((figure - ticks[0]) / (ticks.at(-1) - ticks[0])) * (bottom - top);
  const level = (figure, kind) => svg('line', { class: kind, x1: left, x2: right, y1: y(figure), y2: y(figure) });
  const label = (text, place, anchor) => svg('text', { ...place, 'text-anchor': anchor }, text);

  const steps = points.map(({ time, figure }) => `H${x(time)}V${y(figure)}`).join('');
  const line = `M${left},${y(points[0].figure)}${steps}H${right}`;
  return [
    ...ticks.flatMap((tick) => [level(tick, 'grid'), label(formatShort(tick), { x: left - 8, y: y(tick) + 4 }, 'end')]),
    ...['start', 'middle', 'end'].map((anchor, index) => {
      const time = start + (span * index) / 2;
      return label(formatTime(time), { x: x(time), y: height - 4 }, anchor);
    }),
    svg('path', { class: 'area', d: `${line}V${y(0)}H${left}Z` }),
    svg('path', { class: 'line', d: line }),
    svg('circle', { class: 'point', cx: right, cy: y(points.at(-1).figure), r: 4 }),
    ...(goal === null
      ? []
      : [
          level(goal.figure, 'goal'),
          label(
            `${goal.name} ${formatNumber(goal.figure)}`,
            { class: 'goal-label', x: left + 4, y: y(goal.figure) - 6 },
            'start',
          ),
        ]),
  ];
}

/** Plots one field of a group's history as steps, since an answer holds until the next one. */
export function drawChart(field, group, goal) {
  const id = `${field}-chart`;
  const history = group.history.length > 0 ? group.history : [{ ...group, time: group.timestamp }];
  const points = history.map((point) => ({ time: point.time, figure: point[field] }));
  const { width, height } = byId(id).getBoundingClientRect();
  const plot = { points, until: group.timestamp, goal, width, height };
  setChildren(id, plot, () => shapes(plot));
  const [first, last] = [points[0], points.at(-1)].map(({ figure }) => formatNumber(figure));
  byId(id).setAttribute('aria-label', `The ${field} went from ${first} to ${last}.`);
}
