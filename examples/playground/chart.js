import * as Plot from '@observablehq/plot';
import { byId, element, formatKey, formatNumber } from './dom.js';
import { isSeries } from './query.js';

const BARS = 12;
const HEIGHT = 340;
const CHARACTER_WIDTH = 7.5;
const ACCENT = 'var(--accent)';

function line(points, width) {
  const channels = { x: ({ keys }) => keys[0], y: 'value' };
  return Plot.plot({
    width,
    height: HEIGHT,
    marginLeft: 52,
    marginBottom: 40,
    x: { label: null, ticks: Math.floor(width / 80) },
    y: { label: null, grid: true, zero: true, nice: true, tickSize: 0 },
    marks: [
      Plot.areaY(points, { ...channels, fill: ACCENT, fillOpacity: 0.12 }),
      Plot.lineY(points, { ...channels, stroke: ACCENT, marker: points.length < 40 }),
    ],
  });
}

function bars(points, width) {
  const room = Math.floor((width * 0.4) / CHARACTER_WIDTH);
  const labels = points
    .map(({ keys }) => keys.map(formatKey).join(' · ').replace(/\s+/g, ' ') || 'all')
    .map((label) => (label.length > room ? `${label.slice(0, room - 1)}…` : label));
  const figures = points.map(({ value }) => formatNumber(value));
  const widthOf = (texts) => 14 + CHARACTER_WIDTH * Math.max(...texts.map(({ length }) => length));
  // Bars are placed by position, because two groups may have the same label.
  const y = (_, i) => i;
  return Plot.plot({
    width,
    height: 8 + points.length * Math.min(40, (HEIGHT - 8) / points.length),
    marginTop: 4,
    marginBottom: 4,
    marginLeft: widthOf(labels),
    marginRight: widthOf(figures),
    x: { axis: null },
    y: { type: 'band', label: null, tickSize: 0, tickFormat: (i) => labels[i], padding: 0.28 },
    marks: [
      Plot.barX(points, { x: 'value', y, fill: ACCENT, rx: 3 }),
      Plot.text(points, {
        x: ({ value }) => Math.max(0, value),
        y,
        text: figures,
        textAnchor: 'start',
        dx: 6,
        fill: 'var(--soft)',
      }),
    ],
  });
}

let observer;

/** Draws the first aggregate, and draws it again when the page changes width. */
export function showChart(query, rows) {
  const holder = byId('chart');
  const { name } = query.aggregates[0];
  const points = rows
    .map((row) => ({ keys: query.keys.map((key) => row[key.name]), value: row[name] }))
    .filter(({ value }) => Number.isFinite(value));
  const by = query.keys.length > 0 ? ` by ${query.keys.map((key) => key.name).join(', ')}` : '';
  const title = `${name}${by}${!isSeries(query) && points.length > BARS ? `: the top ${BARS}` : ''}`;
  let width;
  const draw = () => {
    if (holder.clientWidth === width || holder.clientWidth === 0) return;
    width = holder.clientWidth;
    if (points.length === 0) return holder.replaceChildren(element('p', { className: 'null' }, 'No numbers to draw.'));
    const chart = isSeries(query) ? line(points, width) : bars(points.slice(0, BARS), width);
    holder.replaceChildren(Object.assign(chart, { role: 'img', ariaLabel: title }));
  };
  byId('chart-title').textContent = title;
  draw();
  observer?.disconnect();
  observer = new ResizeObserver(() => requestAnimationFrame(draw));
  observer.observe(holder);
}
