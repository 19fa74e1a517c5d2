import { areaY, dot, gridY, lineY, plot, pointerX, ruleY, tip } from '@observablehq/plot';
import { byId, setChildren } from './dom.js';
import { formatShort } from './format.js';

const HEIGHT = 210;
const charts = new Map();

function render({ points, x, yLabel, curve = 'linear', hasDots, describe }, width) {
  const last = points.at(-1);
  const isFlat = points.every((point) => !point.y && !point.mark);
  const chart = plot({
    width,
    height: HEIGHT,
    marginLeft: 52,
    marginRight: 24,
    marginBottom: x.label ? 36 : 24,
    x: { ticks: Math.max(2, width / 130), tickSize: 0, tickPadding: 8, labelArrow: false, ...x },
    y: {
      label: yLabel ?? null,
      labelArrow: false,
      ticks: 4,
      tickSize: 0,
      tickFormat: formatShort,
      zero: true,
      nice: true,
      ...(isFlat && { domain: [0, 1] }),
    },
    marks: [
      gridY({ ticks: 4 }),
      ruleY([0], { strokeOpacity: 0.3 }),
      // With `y`, points that share an x would be stacked.
      areaY(points, { x: 'x', y1: 0, y2: 'y', curve, className: 'area' }),
      lineY(points, { x: 'x', y: 'y', curve, className: 'line' }),
      points.some(({ mark }) => typeof mark === 'number') &&
        lineY(points, { x: 'x', y: 'mark', curve, className: 'mark' }),
      dot(hasDots ? points : [last], { x: 'x', y: 'y', r: 4, className: 'point' }),
      tip(points, pointerX({ x: 'x', y: 'y', title: describe })),
    ].filter(Boolean),
  });
  // The content security policy allows no style but the page's own sheet.
  chart.querySelector('style').remove();
  return chart;
}

function redraw(id) {
  const [chart, width] = [charts.get(id), Math.floor(byId(id).clientWidth)];
  if (width > 0) setChildren(id, [chart, width], () => [render(chart, width)]);
}

const resizes = new ResizeObserver((entries) => entries.forEach(({ target }) => redraw(target.id)));

/** `points` are `{ x, y }`, with a `mark` for a dashed line. `summary` stands for the picture in a screen reader. */
export function drawChart(id, chart) {
  if (!charts.has(id)) resizes.observe(byId(id));
  charts.set(id, chart);
  byId(id).setAttribute('aria-label', chart.summary);
  redraw(id);
}
