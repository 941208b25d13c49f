/** A seeded source of numbers from 0 up to 1 (a Weyl sequence through MurmurHash3's finaliser). */
export function randomSource(seed) {
  let state = Math.imul(seed, 0x2545f491);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

export function generate(Type, rows, seed, value) {
  const random = randomSource(seed);
  const array = new Type(rows);
  for (let i = 0; i < rows; i++) array[i] = value(random(), i);
  return array;
}

/** Keys spread over all 32 bits, so that no engine can index by them directly. */
export const scatteredKeys = (rows, groups) =>
  generate(Int32Array, rows, 1, (r) => Math.imul(Math.floor(r * groups), 0x2c1b3c6d));
export const floats = (rows) => generate(Float64Array, rows, 2, (r) => r * 100);
