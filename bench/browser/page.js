// One engine's side of the benchmark. All timing happens here, so that none of the driver's delay is counted.
import { generate } from '../data/random.mjs';
import { QUESTIONS } from './questions.js';

const ENGINES = {
  foldspar: () => import('./foldspar.js'),
  duckdb: () => import('./duckdb.js'),
  arquero: () => import('./arquero.js'),
};

function columnsOf(rows) {
  const below = (limit) => generate(Int32Array, rows, limit, (r) => r * limit);
  const value = generate(Float64Array, rows, 1, (r) => Math.floor(r * 1e6) / 100);
  return { few: below(100), many: below(100_000), text: below(1000), value };
}

/** As JSON, which crosses to the driver far sooner than objects do. */
function answerOf({ keys }, columns) {
  const cells = (from, to, row) => columns.slice(from, to).map((column) => column[row]);
  return JSON.stringify(
    Array.from(columns[0], (_, row) => [cells(0, keys.length, row).join(), cells(keys.length, undefined, row)]),
  );
}

/** The longest task on the main thread during the work, or 0 if none reached the 50 ms at which Chromium reports. */
async function longestTask(work) {
  const turn = () => new Promise((resolve) => setTimeout(resolve, 50));
  await turn();
  const began = performance.now();
  const tasks = [];
  const observer = new PerformanceObserver((list) => tasks.push(...list.getEntries()));
  observer.observe({ type: 'longtask' });
  await turn();
  await work();
  await turn();
  tasks.push(...observer.takeRecords());
  observer.disconnect();
  return Math.max(0, ...tasks.filter(({ startTime }) => startTime > began).map(({ duration }) => duration));
}

function blockFor(millis) {
  for (const end = performance.now() + millis; performance.now() < end; );
}

let ask;

globalThis.bench = {
  /** From nothing loaded to the first question's answer, over two typed arrays that the page already has. */
  async firstAnswer({ engine, rows, bundle }) {
    const { few, value } = columnsOf(rows);
    const [question] = Object.values(QUESTIONS);
    const began = performance.now();
    const result = await (await (await ENGINES[engine]()).load({ few, value }, { bundle, once: true }))(question);
    return { millis: performance.now() - began, answer: answerOf(question, result()) };
  },

  async load({ engine, rows, bundle }) {
    ask = await (await ENGINES[engine]()).load(columnsOf(rows), { bundle });
  },

  answer: async (title) => answerOf(QUESTIONS[title], (await ask(QUESTIONS[title]))()),

  async time({ title, millis }) {
    const samples = [];
    for (const end = performance.now() + millis; performance.now() < end; ) {
      const began = performance.now();
      await ask(QUESTIONS[title]);
      samples.push(performance.now() - began);
    }
    return samples;
  },

  /** Foldspar's jobs, each on its first run. */
  async longestTasks(rows) {
    if ((await longestTask(() => blockFor(120))) < 110) throw new Error('This browser does not report long tasks');
    const { sc } = await ENGINES.foldspar();
    const { text, ...numbers } = columnsOf(rows);
    const table = sc.createDataFrame(numbers);
    const jobs = {
      'group-by, 100 groups': () => table.groupBy('few').sum('value').collect(),
      'group-by, 100,000 groups as objects': () => table.groupBy('many').avg('value').collect(),
      'group-by, 1 million groups as objects': () => table.groupBy('value').count().collect(),
      'a reducer in JavaScript': () =>
        sc
          .pairs(text, numbers.value)
          .reduceByKey((a, b) => (`${a}`.length > `${b}`.length ? a : b))
          .collect(),
    };
    const longest = {};
    for (const [name, job] of Object.entries(jobs)) longest[name] = await longestTask(job);
    for (const format of ['csv', 'json', 'parquet', 'arrow']) {
      const chunks = [];
      const write = (chunk) => void chunks.push(new Blob([chunk]));
      longest[`writing ${format}`] = await longestTask(() => table.write[format](new WritableStream({ write })));
      // Joining so many Blobs is a long task of the page's own.
      const file = new Blob(chunks);
      const read = async () => (await sc.read[format](file)).groupBy('few').sum('value').collect();
      longest[`group-by from ${format}`] = await longestTask(read);
    }
    const texts = Array.from(text, (code) => `id${code}`);
    const fromTexts = () => sc.createDataFrame({ texts }).groupBy('texts').count().collect();
    return { ...longest, 'group-by from an array of strings': await longestTask(fromTexts) };
  },
};
