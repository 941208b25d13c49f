// The hash that places keys in partitions. Equal keys hash alike in every form of column, on every machine.
// Integers, strings, booleans and null hash as in Java, so that they land where Spark puts them.
import { isPlainObject } from '../base/values.ts';
import type { Column, FlatColumn } from './column.ts';
import { checkDepth, unsupportedKey } from './key-index.ts';
import { toValues } from './to-values.ts';

const float = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(float.buffer);

export function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function hashNumber(value: number): number {
  if ((value | 0) === value || Number.isNaN(value)) return value | 0;
  float[0] = value;
  return mix(halves[0] ^ mix(halves[1]));
}

function hashText(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

const hashItem = (hash: number, item: number): number => mix(hash + item + 1);
/** A sum, because the order of properties does not matter. */
const hashField = (hash: number, name: number, field: number): number => (hash + mix(name ^ mix(field))) | 0;

export function hashKey(key: unknown, depth = 0): number {
  if (typeof key === 'number') return hashNumber(key);
  if (typeof key === 'string') return hashText(key);
  if (typeof key === 'boolean') return key ? 1231 : 1237;
  if (typeof key === 'bigint') return hashNumber(Number(key));
  if (key == null || typeof key === 'symbol') return 0;
  if (key instanceof Date) return hashNumber(key.getTime());
  checkDepth(depth);
  let hash = 0;
  if (Array.isArray(key) || key instanceof Uint8Array) {
    for (const item of key) hash = hashItem(hash, hashKey(item, depth + 1));
  } else if (isPlainObject(key)) {
    for (const name of Object.keys(key)) hash = hashField(hash, hashText(name), hashKey(key[name], depth + 1));
  } else throw unsupportedKey(key);
  return hash;
}

/** `hashKey` of every element. */
export function hashKeys(keys: Column): Int32Array {
  const hashes = new Int32Array(keys.length);
  if (keys.kind === 'tuple' || keys.kind === 'record') {
    keys.items.forEach((item, index) => {
      const parts = hashKeys(item);
      const name = keys.kind === 'record' ? hashText(keys.names[index]) : undefined;
      for (let i = 0; i < hashes.length; i++) {
        hashes[i] = name === undefined ? hashItem(hashes[i], parts[i]) : hashField(hashes[i], name, parts[i]);
      }
    });
  } else if (keys.kind === 'number' || keys.kind === 'date' || keys.kind === 'string') {
    hashFlat(keys, hashes);
  } else {
    const values = toValues(keys);
    for (let i = 0; i < hashes.length; i++) hashes[i] = hashKey(values[i]);
  }
  return hashes;
}

/** The hash of each entry, or 0 until it is needed. */
const dictionaryHashes = /* @__PURE__ */ new WeakMap<readonly string[], Int32Array>();

function hashFlat(keys: Exclude<FlatColumn, { kind: 'bigint' }>, hashes: Int32Array): void {
  const { values, valid } = keys;
  if (keys.kind === 'string') {
    const { dictionary } = keys;
    let known = dictionaryHashes.get(dictionary);
    if (!known || known.length < dictionary.length) {
      known = new Int32Array(dictionary.length * (known ? 2 : 1));
      dictionaryHashes.set(dictionary, known);
    }
    for (let i = 0; i < hashes.length; i++) {
      if (valid && !valid[i]) continue;
      known[values[i]] ||= hashText(dictionary[values[i]]);
      hashes[i] = known[values[i]];
    }
    return;
  }
  if (values instanceof Int32Array) hashes.set(values);
  else for (let i = 0; i < hashes.length; i++) hashes[i] = hashNumber(values[i]);
  if (valid) for (let i = 0; i < hashes.length; i++) hashes[i] *= valid[i];
}
