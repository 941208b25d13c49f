// The same query as one would write it by hand: a loop over arrays, with a Map for each key.
import { isSeries, MOST_ROWS } from './query.js';

const DAY = 86_400_000;
const ROWS_PER_TURN = 100_000;

/** As in SQL, NaN is above every number. */
const ascending = (a, b) =>
  Number.isNaN(a) || Number.isNaN(b) ? Number.isNaN(a) - Number.isNaN(b) : a < b ? -1 : +(a > b);

function median({ values }) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const newState = (fn) => ({
  count: 0,
  value: fn === 'min' ? Number.NaN : fn === 'max' ? -Infinity : 0,
  values: fn === 'median' ? [] : fn === 'countDistinct' ? new Set() : undefined,
});

function add(fn, state, value) {
  state.count++;
  if (fn === 'sum' || fn === 'avg') state.value += value;
  else if (fn === 'max') state.value = Math.max(state.value, value);
  else if (fn === 'min') state.value = value < state.value || Number.isNaN(state.value) ? value : state.value;
  else if (fn === 'median') state.values.push(value);
  else if (fn === 'countDistinct') state.values.add(value instanceof Date ? value.getTime() : value);
}

function finish(fn, state) {
  if (fn === 'count') return state.count;
  if (fn === 'countDistinct') return state.values.size;
  if (state.count === 0) return null;
  return fn === 'avg' ? state.value / state.count : fn === 'median' ? median(state) : state.value;
}

const keyOf = (value) => (value instanceof Date ? Math.floor(value.getTime() / DAY) : value);

class Groups {
  all = [];
  #root = new Map();

  constructor({ keys, aggregates }, columns) {
    this.keys = keys.map(({ name }) => columns[name]);
    this.fns = aggregates.map(({ fn }) => fn);
    this.inputs = aggregates.map(({ fn, column }) => (fn === 'count' ? undefined : columns[column]));
  }

  /** The group of `keys[0][row]`, `keys[1][row]` and so on. */
  at(keys, row) {
    let map = this.#root;
    for (let k = 0; k < keys.length - 1; k++) {
      const key = keyOf(keys[k][row]);
      map = map.get(key) ?? map.set(key, new Map()).get(key);
    }
    const key = keys.length > 0 ? keyOf(keys[keys.length - 1][row]) : null;
    let group = map.get(key);
    if (!group) {
      group = { key, states: this.fns.map(newState), results: undefined };
      map.set(key, group);
      this.all.push(group);
    }
    return group;
  }

  addRows(from, to) {
    const { keys, fns, inputs } = this;
    for (let row = from; row < to; row++) {
      const { states } = this.at(keys, row);
      for (let a = 0; a < fns.length; a++) {
        const value = inputs[a] ? inputs[a][row] : 1;
        if (value !== null) add(fns[a], states[a], value);
      }
    }
  }
}

const isClose = (a, b) =>
  Object.is(a, b) || (a !== null && b !== null && Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(b)));

/** The time that the loop took, without its pauses, and whether it agrees with Foldspar's `rows`. */
export async function runLoop(query, columns, length, rows, { signal, onProgress }) {
  const groups = new Groups(query, columns);
  let millis = 0;
  const timed = (work) => {
    const began = performance.now();
    work();
    millis += performance.now() - began;
  };
  if (query.keys.length === 0) groups.at([], 0);
  for (let from = 0; from < length; from += ROWS_PER_TURN) {
    timed(() => groups.addRows(from, Math.min(length, from + ROWS_PER_TURN)));
    onProgress({ done: from, total: length });
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  }
  timed(() => {
    for (const group of groups.all) group.results = group.states.map((state, a) => finish(groups.fns[a], state));
    const rank = ({ key, results }) => (isSeries(query) ? key : results[0]) ?? -Infinity;
    groups.all.sort((a, b) => (isSeries(query) ? ascending(rank(a), rank(b)) : ascending(rank(b), rank(a))));
  });
  const expected = Math.min(groups.all.length, MOST_ROWS);
  const keys = query.keys.map(({ name }) => rows.map((row) => row[name]));
  const matches = (row, i) =>
    query.aggregates.every(({ name }, a) => isClose(row[name], groups.at(keys, i).results?.[a]));
  return { millis, agrees: rows.length === expected && rows.every(matches) };
}
