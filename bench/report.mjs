// Rewrites the group-by tables and the chart in docs/benchmarks.md from the results of `npm run bench -- groupby`.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { SHAPES } from './groupby/data.mjs';
import { QUESTIONS } from './groupby/questions.mjs';
import { thousands } from './harness.mjs';

const PAGE = new URL('../docs/benchmarks.md', import.meta.url);
const NATIVE = ['DuckDB', 'Polars'];

/** Undefined for a part that has not been run. */
function resultOf(part) {
  const file = new URL(`results/groupby-${part}.json`, import.meta.url);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

const millis = (time) => (time === undefined ? 'failed' : thousands(Math.round(time)));
const lead = (times) => Math.min(...NATIVE.map((peer) => times[peer])) / times.Foldspar;
const geometricMean = (ratios) => ratios.reduce((a, b) => a * b) ** (1 / ratios.length);
/** A loss is in bold. */
const ratio = (value) => (value < 1 ? `**${value.toFixed(2)}**` : value.toFixed(2));
const table = ([head, ...rows]) =>
  [head, head.map((_, i) => (i ? '--:' : '---')), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
const titleOf = (i) => `${i + 1}. ${QUESTIONS[i].title}`;

const standard = resultOf('standard');
if (!standard) throw new Error('Run `npm run bench -- groupby standard` first');
const everyone = resultOf('everyone');
const engines = Object.keys(standard.loads);
const shapes = Object.keys(SHAPES)
  .slice(1)
  .filter(resultOf)
  .map((name) => ({ name, leads: resultOf(name).times.map(lead) }));
const sizes = resultOf('growth');
const perRow = ({ rows, times }, i) => (times[i].Foldspar * 1e6) / rows;

function timesTable({ loads, times: all }) {
  const names = Object.keys(loads);
  return [
    ['Milliseconds', ...names, 'Lead'],
    ...all.map((times, i) => [titleOf(i), ...names.map((name) => millis(times[name])), ratio(lead(times))]),
    ['Geometric mean', ...names.map(() => ''), ratio(geometricMean(all.map(lead)))],
    ['Loading', ...names.map((name) => millis(loads[name])), ''],
  ];
}

const TABLES = {
  standard: timesTable(standard),
  cold: [
    ['Milliseconds, first run', ...engines, 'Lead'],
    ...standard.firsts.map((times, i) => [
      titleOf(i),
      ...engines.map((name) => millis(times[name])),
      ratio(lead(times)),
    ]),
    ['Geometric mean', ...engines.map(() => ''), ratio(geometricMean(standard.firsts.map(lead)))],
  ],
  everyone: everyone && timesTable(everyone),
  shapes: shapes.length > 0 && [
    ['Lead', ...shapes.map(({ name }) => name)],
    ...QUESTIONS.map((_, i) => [titleOf(i), ...shapes.map(({ leads }) => ratio(leads[i]))]),
    ['Geometric mean', ...shapes.map(({ leads }) => ratio(geometricMean(leads)))],
  ],
  growth: sizes && [
    [
      'Nanoseconds a row (lead over DuckDB)',
      ...sizes.map(({ rows }) => `${rows / 1e6} million`),
      'Growth from 10 to 100',
    ],
    ...sizes[0].times.map((_, i) => [
      titleOf(i),
      ...sizes.map((size) => `${perRow(size, i).toFixed(1)} (${ratio(size.times[i].DuckDB / size.times[i].Foldspar)})`),
      (perRow(sizes[2], i) / perRow(sizes[1], i)).toFixed(2),
    ]),
  ],
};

/** A dot for each engine's time on each question, on a logarithmic scale. */
function chart() {
  const COLOURS = ['#d6336c', '#1c7ed6', '#0ca678', '#7048e8', '#e8890c', '#868e96'];
  const [left, width, top, gap] = [190, 560, 56, 28];
  const all = standard.times.flatMap(Object.values);
  const [low, high] = [Math.floor(Math.log10(Math.min(...all))), Math.ceil(Math.log10(Math.max(...all)))];
  const x = (time) => (left + ((Math.log10(time) - low) / (high - low)) * width).toFixed(1);
  const bottom = top + gap * (QUESTIONS.length - 0.5);
  const dot = (cx, cy, i) =>
    `<circle cx="${cx}" cy="${cy}" r="${i ? 4.5 : 6.5}" fill="${COLOURS[i]}" fill-opacity="0.9"/>`;
  const marks = [
    ...engines.map((name, i) => `${dot(30 + i * 128, 20, i)}<text x="${42 + i * 128}" y="24">${name}</text>`),
    ...Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i)).map(
      (time) =>
        `<path d="M${x(time)} ${top - gap / 2}V${bottom}" stroke="#dee2e6"/><text x="${x(time)}" y="${bottom + 18}" text-anchor="middle">${thousands(time)} ms</text>`,
    ),
    ...standard.times.map((times, row) => {
      const y = top + row * gap;
      const dots = engines.map((name, i) => (times[name] ? dot(x(times[name]), y, i) : '')).reverse();
      return `<path d="M${left} ${y}h${width}" stroke="#f1f3f5"/><text x="10" y="${y + 4}">${titleOf(row)}</text>${dots.join('')}`;
    }),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 ${bottom + 30}" font-family="sans-serif" font-size="12" fill="#212529">
<title>Time for each group-by question, on 10 million rows</title>
<rect width="100%" height="100%" fill="#fff"/>
${marks.join('\n')}
</svg>\n`;
}

const between = /(<!-- (\w+) -->\n).*?(<!-- end -->)/gs;
writeFileSync(
  PAGE,
  readFileSync(PAGE, 'utf8').replace(between, (old, open, name, close) =>
    TABLES[name] ? `${open}\n${table(TABLES[name])}\n\n${close}` : old,
  ),
);
writeFileSync(new URL('../docs/images/groupby.svg', import.meta.url), chart());
