// The ten group-by questions of db-benchmark.
// Usage: npm run bench -- groupby [PART...]. A part is a shape, `everyone`, `growth` or `bandwidth`. Without any, all run.
import { fork } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compareBandwidth } from '../groupby/bandwidth.mjs';
import { SHAPES } from '../groupby/data.mjs';
import { hasSpark } from '../groupby/engines.mjs';
import { QUESTIONS } from '../groupby/questions.mjs';
import { goal, LONG_WARM_UP, race, thousands } from '../harness.mjs';

const ROWS = 10_000_000;
const NATIVE = ['DuckDB', 'Polars'];
const RESULTS = new URL('../results/', import.meta.url);

function startHost() {
  const child = fork(new URL('../groupby/host.mjs', import.meta.url), {
    execArgv: ['--expose-gc', '--max-old-space-size=12288'],
  });
  const call = (...message) =>
    new Promise((resolve, reject) => {
      const died = () => reject(new Error('its process ended'));
      child.once('exit', died).once('message', ({ value, error }) => {
        child.off('exit', died);
        if (error) reject(new Error(error));
        else resolve(value);
      });
      child.send(message);
    });
  return { call, stop: () => child.connected && child.disconnect() };
}

/** Loads the table into each engine, races them on each question, and returns `{ loads, times, firsts }`. */
async function compare(title, shape, peers, questions = QUESTIONS) {
  const folder = mkdtempSync(join(tmpdir(), 'foldspar-bench-'));
  const file = join(folder, 'x.csv');
  const hosts = Object.fromEntries(['Foldspar', ...peers].map((name) => [name, startHost()]));
  try {
    const writer = startHost();
    await writer.call('write', shape, file).finally(writer.stop);
    const loads = {};
    for (const [name, host] of Object.entries(hosts)) loads[name] = await host.call('load', name, shape, file);
    console.log(
      `\n=== ${title}. Seconds to load: ${Object.entries(loads)
        .map(([name, millis]) => `${name} ${(millis / 1000).toFixed(1)}`)
        .join(', ')}`,
    );
    const [times, firsts] = [[], []];
    for (const question of questions) {
      const contenders = {};
      for (const [name, { call }] of Object.entries(hosts)) {
        await call('choose', question.number - 1);
        contenders[name] = {
          run: () => call('run'),
          answer: () => call('answer'),
          mayFail: !['Foldspar', ...NATIVE].includes(name),
        };
      }
      const options = { ...(times.length === 0 && LONG_WARM_UP), firsts: firsts[firsts.push({}) - 1] };
      times.push(await race(`q${question.number}: ${question.title}`, contenders, options));
    }
    return { loads, times, firsts };
  } finally {
    for (const host of Object.values(hosts)) host.stop();
    rmSync(folder, { recursive: true });
  }
}

async function runShape(name) {
  const standard = name === 'standard';
  const measured = await compare(`Shape: ${name}`, { rows: ROWS, ...SHAPES[name] }, NATIVE);
  const ratios = measured.times.map((times) => Math.min(...NATIVE.map((peer) => times[peer])) / times.Foldspar);
  console.log(`\nAgainst the faster native peer: ${ratios.map((ratio) => ratio.toFixed(2)).join(', ')}`);
  goal('geometric mean', ratios.reduce((a, b) => a * b) ** (1 / ratios.length), { atLeast: standard ? 2 : 1.5 });
  if (standard) goal('the least', Math.min(...ratios), { atLeast: 1 });
  return measured;
}

/** The tenth question has a group per row, so it has no fixed number of groups. */
async function runGrowth() {
  const sizes = [];
  for (const rows of [ROWS / 10, ROWS, ROWS * 10]) {
    sizes.push({
      rows,
      ...(await compare(`${thousands(rows)} rows`, { rows, many: 100_000 }, ['DuckDB'], QUESTIONS.slice(0, 9))),
    });
  }
  const growths = sizes[2].times.map(({ Foldspar }, i) => Foldspar / 10 / sizes[1].times[i].Foldspar);
  console.log(
    `\nTime per row at 100 million rows, over that at 10 million: ${growths.map((growth) => growth.toFixed(2)).join(', ')}`,
  );
  goal('the most', Math.max(...growths), { atMost: 1.5 });
  return sizes;
}

const PARTS = {
  ...Object.fromEntries(Object.keys(SHAPES).map((name) => [name, () => runShape(name)])),
  // Apart from the standard shape, as the JVM works in the background.
  everyone: () =>
    compare('All peers', { rows: ROWS }, [...NATIVE, 'DuckDB-Wasm', 'Arquero', ...(hasSpark() ? ['Spark'] : [])]),
  growth: runGrowth,
  bandwidth: compareBandwidth,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((part) => !Object.hasOwn(PARTS, part));
if (unknown) throw new Error(`There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
mkdirSync(RESULTS, { recursive: true });
for (const part of chosen) writeFileSync(new URL(`groupby-${part}.json`, RESULTS), JSON.stringify(await PARTS[part]()));
