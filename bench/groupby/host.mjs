// Holds one engine in a process of its own, so that no engine's heap or threads burden another's.
import { groupByTable, writeCsv } from './data.mjs';
import { ENGINES } from './engines.mjs';
import { QUESTIONS } from './questions.mjs';

let ask;
let asked;
let result;

const COMMANDS = {
  write: (shape, file) => writeCsv(groupByTable(shape), file),
  /** Returns the milliseconds that loading took, without making the data. */
  async load(name, shape, file) {
    const made = ['Foldspar', 'Arquero'].includes(name) ? [groupByTable(shape)] : [];
    const began = performance.now();
    ask = await ENGINES[name]({ file, takeColumns: () => made.pop() });
    return performance.now() - began;
  },
  choose(index) {
    asked = ask(QUESTIONS[index]);
    result = undefined;
    globalThis.gc();
  },
  async run() {
    result = undefined;
    result = await asked.run();
  },
  answer: () => asked.answer(result),
};

process.on('message', async ([command, ...args]) => {
  try {
    process.send({ value: await COMMANDS[command](...args) });
  } catch (error) {
    process.send({ error: String(error) });
  }
});
process.on('disconnect', () => process.exit());
