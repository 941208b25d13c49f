// The functions that RDD cases pass, each with the Python that means the same on the cases' data.
import { twin } from '../program.mjs';

export const add = twin((a, b) => a + b, 'lambda a, b: a + b');
export const subtract = twin((a, b) => a - b, 'lambda a, b: a - b');
export const larger = twin((a, b) => Math.max(a, b), 'lambda a, b: nan if a != a or b != b else max(a, b)');
export const smaller = twin((a, b) => Math.min(a, b), 'lambda a, b: nan if a != a or b != b else min(a, b)');
export const tally = twin(([sum, n], v) => [sum + v, n + 1], 'lambda s, v: (s[0] + v, s[1] + 1)');
export const startTally = twin((v) => [v + 1000, 1], 'lambda v: (v + 1000, 1)');
export const addTallies = twin((a, b) => [a[0] + b[0], a[1] + b[1]], 'lambda a, b: (a[0] + b[0], a[1] + b[1])');
export const insert = twin((set, v) => set.add(v), 'lambda s, v: s | {v}');
export const unite = twin((a, b) => new Set([...a, ...b]), 'lambda a, b: a | b');
export const bracket = twin((a, b) => `(${a}|${b})`, 'lambda a, b: f"({a}|{b})"');
export const append = twin((list, v) => {
  list.push(v);
  return list;
}, 'lambda items, v: items + (v,)');
export const concatenate = twin((a, b) => a.concat(b), 'lambda a, b: a + b');
export const scale = twin((v) => v * 2 + 1, 'lambda v: v * 2 + 1');
export const magnitude = twin((v) => Math.abs(v), 'abs');
export const positive = twin((v) => v > 0, 'lambda v: v > 0');
export const mirror = twin((v) => (v > 0 ? [v, -v] : []), 'lambda v: [v, -v] if v > 0 else []');
export const size = twin((items) => [[...items].length], 'lambda items: [len(list(items))]');
export const label = twin((p, items) => [...items].map((v) => [p, v]), 'lambda p, items: [(p, v) for v in items]');
