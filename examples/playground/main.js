import { createContext } from 'foldspar';
import flights from '../../node_modules/vega-datasets/data/flights-3m.parquet?url';
import { cancel, perform, say, showProgress } from './activity.js';
import { showChart } from './chart.js';
import { addAggregate, chosenQuery, offerColumns } from './controls.js';
import { byId, counted, formatMillis } from './dom.js';
import { runLoop } from './loop.js';
import { showCode, showRace, showStages, showTable } from './panels.js';
import { codeFor, datasetFor } from './query.js';

let report;
let source;

const sc = createContext({
  onProgress: showProgress,
  onJob(ended) {
    if (ended.status === 'succeeded') report = ended;
  },
});

async function formatOf(file) {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 6).arrayBuffer()));
  if (start.startsWith('PAR1') || /\.(parquet|pq)$/i.test(file.name)) return 'parquet';
  return /^(ARROW1|\xff{4})/.test(start) || /\.(arrows?|feather|ipc)$/i.test(file.name) ? 'arrow' : 'csv';
}

function load(name, input) {
  return perform(`Reading ${name}…`, async (signal) => {
    const format = input instanceof File ? await formatOf(input) : 'parquet';
    const data = (await sc.read[format](input, { signal })).cache();
    const length = await data.count({ signal }).catch((error) => {
      data.unpersist();
      throw error;
    });
    source?.data.unpersist();
    source = { data, format, length };
    byId('source-name').textContent = name;
    byId('source-size').textContent = `${counted(length, 'row')}, ${counted(data.columns.length, 'column')}`;
    byId('source').hidden = false;
    byId('results').hidden = true;
    offerColumns(data.schema);
    await run(chosenQuery(), signal);
  });
}

async function run(query, signal) {
  const began = performance.now();
  const rows = await datasetFor(source.data, query).collect({ signal });
  const millis = performance.now() - began;
  signal.throwIfAborted();
  byId('welcome').hidden = true;
  byId('times').hidden = true;
  byId('results').hidden = false;
  showTable(query, rows);
  showChart(query, rows);
  showStages(report);
  showCode(codeFor(source.format, query));
  const summary = `Grouped ${counted(source.length, 'row')} in ${formatMillis(millis)}.`;
  say(summary);
  return { rows, millis, summary };
}

async function race(query, signal) {
  const { data, length } = source;
  const { rows, millis, summary } = await run(query, signal);
  say('Running the plain loop…');
  const inputs = query.aggregates.filter(({ fn }) => fn !== 'count').map(({ column }) => column);
  const names = [...new Set([...query.keys.map(({ name }) => name), ...inputs])];
  const columns = names.length > 0 ? await data.select(...names).collectColumns({ signal }) : {};
  showRace(millis, await runLoop(query, columns, length, rows, { signal, onProgress: showProgress }));
  say(summary);
}

const runChosen = () => perform('Running…', (signal) => run(chosenQuery(), signal));

byId('sample').onclick = () => load('flights-3m.parquet', flights);
byId('file').onchange = ({ target }) => {
  const [file] = target.files;
  if (file) load(file.name, file);
  // Otherwise choosing the same file again would not count as a change.
  target.value = '';
};
byId('key-choice').onchange = runChosen;
byId('aggregate-choice').onchange = runChosen;
byId('add').onclick = addAggregate;
byId('race').onclick = () => perform('Running…', (signal) => race(chosenQuery(), signal));
byId('cancel').onclick = cancel;
byId('controls').onsubmit = (event) => {
  event.preventDefault();
  runChosen();
};

for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    const file = type === 'drop' && event.dataTransfer.files[0];
    if (file) load(file.name, file);
  });
}
