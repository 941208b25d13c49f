// Seeded inputs. Changing a seed or a pool changes the cases, which then have to be recorded again.

/** Returns a function that picks from a pool, repeatably. */
export function picker(seed) {
  let state = seed;
  return (pool) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return pool[Math.floor((state / 2 ** 32) * pool.length)];
  };
}

/** `length` picks from `pool` that include all of it if there is room, in a shuffled order. */
export function draw(pick, pool, length) {
  const drawn = [];
  for (let i = 0; i < length; i++) {
    drawn.splice(pick([...drawn.keys(), i]), 0, i < pool.length ? pool[i] : pick(pool));
  }
  return drawn;
}

// U+FF5E sorts before the emoji by code point, and after it by UTF-16 unit.
export const TEXT = ['a', 'B', '😀', '～', 'é', '', '日本'];
export const SPECIAL = [1.5, Number.NaN, -0, 0, Infinity, -Infinity, -2.5];
const INSTANTS = [
  '2024-02-29T23:59:59.999Z',
  '1969-12-31T23:59:59.500Z',
  '2023-01-01T00:00:00Z',
  '2021-11-14T08:30:15.250Z',
  '1900-07-04T12:00:00Z',
];

/** Sums of `x` are exact in any order; sums of `y` are not. */
const COLUMNS = {
  k: ['string', ['a', null, 'B', '😀', '～']],
  s: ['string', [...TEXT, null]],
  g: ['long', [1, 2, null]],
  i: ['long', [3, -7, null, 0, 3, 12, 4, 5]],
  x: ['double', [0.25, null, -2.5, 8, 0.25, 1.5, 100.75]],
  y: ['double', [0.1, 2.7, null, -13.37, 1e-3, 41.9, 5.55]],
  z: ['double', [...SPECIAL, null]],
  b: ['boolean', [true, false, null]],
  t: ['timestamp', [...INSTANTS.map((text) => new Date(text)), null]],
};

function generate(seed, length) {
  const pick = picker(seed);
  const columns = Object.entries(COLUMNS).map(([name, [type, pool]]) => [name, [type, draw(pick, pool, length)]]);
  return { id: ['long', Array.from({ length }, (_, id) => id)], ...Object.fromEntries(columns) };
}

/** Tables, as `{ name: [Spark type, values] }`. */
export const MAIN = generate(1, 18);
export const SMALL = generate(2, 9);
