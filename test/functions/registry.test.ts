import { describe, expect, test } from 'vitest';
import { FoldsparError } from '../../src/base/errors.ts';
import { valueColumn } from '../../src/columns/column.ts';
import { typeOfValue } from '../../src/columns/data-types.ts';
import type { DataType } from '../../src/columns/schema.ts';
import { evaluateRows } from '../../src/exec/project/rows.ts';
import { AGGREGATE_FAMILIES, AGGREGATES, FOLD_FAMILIES, FOLDS } from '../../src/functions/aggregate/registry.ts';
import { SCALAR_FAMILIES } from '../../src/functions/scalar/families.ts';
import { canFail, SCALARS, type ScalarName, typeCall } from '../../src/functions/scalar/registry.ts';
import { WINDOW_FAMILIES, WINDOW_FUNCTIONS } from '../../src/functions/window/registry.ts';
import * as F from '../../src/functions.ts';
import { apply, type Input, input, literal, type Scalar } from '../../src/jit/expression/scalar.ts';

const ENTRIES = [SCALARS, AGGREGATES, WINDOW_FUNCTIONS].flatMap((entries) => Object.entries(entries));
const repeated = (names: string[]): string[] => names.filter((name, i) => names.indexOf(name) !== i);
const namesIn = (families: object): string[] => Object.values(families).flatMap((family) => Object.keys(family));

test('no name is defined twice', () => {
  expect(repeated([SCALAR_FAMILIES, AGGREGATE_FAMILIES, WINDOW_FAMILIES].flatMap(namesIn))).toEqual([]);
  expect(repeated(namesIn(FOLD_FAMILIES))).toEqual([]);
  expect(repeated(ENTRIES.flatMap(([, { sql }]) => sql))).toEqual([]);
  expect(repeated(Object.values(AGGREGATES).flatMap(({ command }) => command ?? []))).toEqual([]);
});

test('each documented entry is a function of F or a method of Column, under its own name', () => {
  const missing = ENTRIES.filter(([name, { doc }]) => {
    const [owner, prefix] = doc?.usage.startsWith('F.') ? [F, 'F'] : [F.col('a'), 'column'];
    return doc && !(name in owner && doc.usage.startsWith(`${prefix}.${name}(`));
  });
  expect(missing).toEqual([]);
});

test.each(Object.entries(AGGREGATES))('the states of %s are folds, and one that mutates is alone', (_, { states }) => {
  for (const type of ['integer', 'double', 'string'] as const) {
    const folds = states({ types: [type], parameter: 4 }, true).map(({ fold }) => FOLDS[fold](4 as never));
    for (const { mergedBy, unchecked, mutates } of folds) {
      expect([mergedBy, unchecked].filter((name) => name && !FOLDS[name])).toEqual([]);
      if (mutates) expect(folds).toHaveLength(1);
    }
  }
});

describe('canFail', () => {
  const AWKWARD: Partial<Record<DataType, unknown[]>> = {
    integer: [0, -1, 2 ** 53 - 1, 1 - 2 ** 53],
    double: [-0, 0.5, 1e300, NaN, -Infinity],
    bigint: [0n, -1n, 2n ** 63n - 1n, -(2n ** 63n)],
    boolean: [true, false],
    string: ['', 'x', '7'],
    date: [new Date(0), new Date(8.64e15)],
    timestamp: [new Date(1), new Date(-8.64e15)],
    array: [[1], ['a']],
    any: [1, 'x', {}, [1], new Map()],
    null: [],
  };
  const TYPES = Object.keys(AWKWARD) as DataType[];
  const PARAMETERS = [-1, 0, 2, 'week', 'month', [1, null], [[1]], ...TYPES];
  const column = (type: DataType, position = 0): Scalar => input([position], { type, nullable: true });

  const CONSTANTS = [2, 0, -1, 'day', '(a)', 'yyyy', 'Asia/Kolkata', '1 hour', true, null];
  const constant = (value: unknown): Scalar => literal(value, typeOfValue(value));

  /** Lists of `count` operands. The first two may be columns of any type, and the others are of the second's or constant. */
  function* operandLists(count: number): Generator<Scalar[]> {
    const firsts = [...TYPES.map((type) => column(type)), ...CONSTANTS.map(constant)];
    const seconds = [...TYPES.map((type) => column(type, 1)), ...CONSTANTS.map(constant)];
    for (const a of firsts) {
      if (count === 1) yield [a];
      for (const b of count > 1 ? seconds : []) {
        if (a.kind === 'literal' && b.kind === 'literal') continue;
        for (const c of count > 2 ? [b, ...[2, 'x', true].map(constant)] : [b]) yield [a, b, c, c].slice(0, count);
      }
    }
  }

  /** Every such call of the function that its checks accept. */
  function* callsOf(name: ScalarName): Generator<Scalar> {
    const { arity, variadic, defaults = [], parameter } = SCALARS[name];
    for (const operands of operandLists(variadic ? 2 : arity + defaults.length)) {
      for (const given of parameter ? PARAMETERS : [undefined]) {
        try {
          yield typeCall(name, name, operands, parameter?.check(name, given));
        } catch (error) {
          if (!(error instanceof FoldsparError)) throw error;
        }
      }
    }
  }

  const documented = Object.keys(SCALARS).filter(
    (name) => SCALARS[name].doc && !SCALARS[name].generates && !SCALARS[name].namesOperands && name !== 'udf',
  ) as ScalarName[];

  test.each(documented)('is false for a call of %s only if no awkward value makes it fail', (name) => {
    const calls = [...callsOf(name)];
    expect(calls).not.toEqual([]);
    for (const scalar of calls.filter((each) => each.kind === 'call' && !canFail(each))) {
      // 36 rows pair each of up to six values with each other.
      const valuesOf = (leaf: Scalar) => {
        const values = [...(AWKWARD[leaf.type] as unknown[]), null];
        const stride = (leaf as Input).path[0] === 0 ? 1 : 6;
        return valueColumn(
          Array.from({ length: 36 }, (_, row) => values[(Math.floor(row / stride) % 6) % values.length]),
        );
      };
      const call = `${name}(${scalar.operands.map(({ type }) => type)}): ${scalar.type}`;
      expect(() => evaluateRows(scalar as never, 36, valuesOf), call).not.toThrow();
    }
  });

  test('is true for what may overflow, divide by zero, or call a function, however deep', () => {
    const [whole, real] = [column('integer'), column('double')];
    const within = (operand: Scalar): Scalar => typeCall('', 'isNull', [operand]);
    expect(canFail(within(typeCall('', 'plus', [whole, whole])))).toBe(true);
    expect(canFail(within(typeCall('', 'plus', [whole, real])))).toBe(false);
    expect(canFail(typeCall('', 'divide', [real, literal(0, 'integer')]))).toBe(true);
    expect(canFail(typeCall('', 'divide', [real, literal(2, 'integer')]))).toBe(false);
    expect(canFail(within(apply(Math.abs, real)))).toBe(true);
    expect(canFail(within({ ...input([0, 'name']), required: true }))).toBe(true);
  });
});
