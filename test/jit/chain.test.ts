import { describe, expect, test } from 'vitest';
import { type Column, numberColumn, pairColumn, recordColumn, valueColumn } from '../../src/columns/column.ts';
import type { ChainStep } from '../../src/jit/chain.ts';
import { chainOf, compiledChain, writtenChain } from './run-both-ways.ts';
import { fn } from './sources.ts';

const NUMBERS = numberColumn(Float64Array.of(3, -0, NaN, -2.5, 7));
const PAIRS = pairColumn(valueColumn(['a', 'b', 'c', 'd', 'e']), NUMBERS);
const ROWS = recordColumn(['x', '__proto__', 'name'], [NUMBERS, NUMBERS, PAIRS.items[0]], 5);

const map = (source: string, prelude?: string): ChainStep => ({ kind: 'map', fn: fn(source, prelude) });

describe('what compiles keeps its meaning', () => {
  test.each<[string, Column]>([
    ['([k, v]) => [k, v * 2]', PAIRS],
    ['(pair) => ({ b: pair[1], 1: pair[0], a: 1, 0: true, b: 2 })', PAIRS],
    ['(row) => ({ ...row, x: row.x + row.__proto__ })', ROWS],
    ['({ name, ...rest }) => [name, rest]', ROWS],
    ['(row) => ({ ["__proto__"]: row?.x ?? 0 })', ROWS],
    ['(x, index = 9, all) => index + (all === void 0) + (typeof x == "number")', NUMBERS],
    ['(x) => { let sign; if (x < 0) sign = -1; else if (x > 0) sign = 1; else sign = 0; return sign; }', NUMBERS],
    ['(x) => { const a = [1], b = [2]; (x > 0 ? a : b)[0] = x; return [a, b]; }', NUMBERS],
    ['(x) => { let n = 0; const tick = () => ++n; if (x > 0) tick(); return tick() * 10 + n; }', NUMBERS],
    ['(x) => { let first; for (let i = 0; i < 3; i++) first ??= () => i; return x + first(); }', NUMBERS],
    ['(x) => { return twice(x); function twice(y) { return y + y; } }', NUMBERS],
    ['(x) => { let s = 0; for (const w of [1, 2, x]) s += w; return s + Math.max(...[x, 1], 2); }', NUMBERS],
    ['(x) => (function power(n) { return n ? x * power(n - 1) : 1; })(3)', NUMBERS],
    ['(x) => ({ by: 2, scale(y) { return y * this.by; } }).scale(x)', NUMBERS],
  ])('%s', (source, batch) => {
    const [compiled, written] = [compiledChain, writtenChain].map((run) => run([map(source)], [batch]));
    expect(compiled).toEqual(written);
    expect(JSON.stringify(compiled)).toBe(JSON.stringify(written));
  });
});

test.each([0.5, -0, NaN, 2 ** 31, -(2 ** 31) - 1, 2 ** 52])(
  'a result of %d among whole numbers is kept, in any row',
  (odd) => {
    const steps = [map('(x) => Math.floor(x / 3) * (x > 100 ? 0 : 1) + x'), map('(x) => Math.floor(x)')];
    for (const length of [1, 2, 5]) {
      for (let row = 0; row < length; row++) {
        const whole = numberColumn(Float64Array.from({ length }, (_, i) => i + 4));
        const batches = [whole, numberColumn(Float64Array.from(whole.values, (x, i) => (i === row ? odd : x))), whole];
        for (const step of steps) expect(compiledChain([step], batches)).toEqual(writtenChain([step], batches));
      }
    }
  },
);

describe('a refusal names what stopped it', () => {
  test.each<[string, RegExp]>([
    ['([k, v]) => k + v', /computes with a value that is not always a number/],
    ['([k, v]) => k === "a"', /tests a value/],
    ['([k, v]) => v > 0 ? k : v', /under a condition/],
    ['([, v]) => v > 0 ? "up" : "down"', /returns "up"/],
    ['([, v]) => v > 0 && v', /different types/],
    ['([, v]) => { if (v) return 1; }', /returns undefined/],
    ['() => `text`', /a template literal/],
    ['([, v]) => { while (v > 1) v /= 2; return v; }', /a while statement/],
    ['([, v]) => { for (let i = 0; i < v; i++); return v; }', /loop whose length depends on the data/],
    ['([, v]) => { for (let i = 0; i < 1e9; i++); return v; }', /too long/],
    ['([, v]) => { if (v < 0) throw v; return v; }', /a throw statement/],
    ['([, v]) => v.toFixed(1)', /calls .toFixed\(\) on a number/],
    ['([, v]) => [1, 2][v]', /index/],
    ['() => Math.random()', /random/],
    ['([, v]) => new Date(v)', /new Date/],
    ['([, v]) => new Set([v])', /builds a Set/],
    ['([, v]) => ({ __proto__: v })', /prototype/],
    ['([, v]) => { const c = 1; c = v; return c; }', /constant c/],
    ['([, v]) => { v += late; let late = 1; return v; }', /late before its declaration/],
    ['([, v]) => (function down(n) { return n > 0 ? down(n - 1) : 0; })(v)', /recursion/],
    ['function () { return arguments.length; }', /arguments/],
    ['function () { return this; }', /this/],
    ['([, v]) => (total = v)', /captured variable total/],
    ['([, v]) => v * settings.scale', /scale|frozen/],
  ])('%s', (source, reason) => {
    const step = map(source, 'let total = 0; const settings = { scale: 2 }');
    expect(chainOf([step], PAIRS)).toEqual({ program: undefined, length: 0, reason: expect.stringMatching(reason) });
  });

  test.each(['filter', 'keyBy'] as const)('a %s that modifies its argument is refused', (kind) => {
    expect(chainOf([{ kind, fn: fn('(pair) => pair[1]++') }], PAIRS).reason).toBe('it modifies its argument');
  });

  test('a key that shares an array with its element is refused', () => {
    expect(chainOf([{ kind: 'keyBy', fn: fn('(pair) => pair') }], PAIRS).reason).toMatch(/two places/);
  });

  test('mapValues needs pairs', () => {
    expect(chainOf([{ kind: 'mapValues', fn: Math.abs }], NUMBERS).reason).toMatch(/pairs/);
  });
});

test('the steps before the first refusal still compile', () => {
  const steps = [map('(x) => [x, x > 0]'), map('([x, up]) => [up, x + 1]'), map('String'), map('(x) => x')];
  const { program, length, reason } = chainOf(steps, NUMBERS);
  expect({ length, reason }).toEqual({ length: 2, reason: expect.stringContaining('String') });
  expect(program?.shape).toEqual({ kind: 'tuple', items: [{ kind: 'boolean' }, { kind: 'number', type: 'f64' }] });
});

test('a chain too large for one kernel is cut short', () => {
  const step = map('(x) => { for (let i = 0; i < 50; i++) x = x * x - x; return x; }');
  const steps = new Array<ChainStep>(20).fill(step);
  const { length, reason } = chainOf(steps, NUMBERS);
  expect(reason).toMatch(/too large/);
  const prefix = steps.slice(0, length);
  expect(compiledChain(prefix, [NUMBERS])).toEqual(writtenChain(prefix, [NUMBERS]));
});

test('a new value of a captured number uses the same module', () => {
  const [first, second] = [2, 0.5].map((by) => {
    const step = map('(x) => x * by', `const by = ${by}`);
    expect(compiledChain([step], [NUMBERS])[0]).toBe(3 * by);
    const { program } = chainOf([step], NUMBERS);
    return program?.kernelFor({ storage: ['f64'], copies: [], listsRows: false, guesses: true }).module;
  });
  expect(first).toBeInstanceOf(WebAssembly.Module);
  expect(second).toBe(first);
});
