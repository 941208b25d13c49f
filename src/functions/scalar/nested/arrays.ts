import { FoldsparError } from '../../../base/errors.ts';
import { isMap } from '../../../base/realms.ts';
import type { Typing } from '../../../columns/data-types.ts';
import { KeyIndex } from '../../../columns/keys/key-index.ts';
import { compareSql } from '../../../columns/keys/ordering.ts';
import { zoneNamed } from '../../../columns/time/zone.ts';
import { STORAGE } from '../../../columns/values/encode.ts';
import { formatTyped } from '../../../columns/values/format.ts';
import { dateAt, millisOf } from '../../../columns/values/instants.ts';
import { fieldOf, hasFields } from '../../../columns/values/nested.ts';
import type { Call, Scalar } from '../../../jit/expression/scalar.ts';
import type { Family } from '../../signature.ts';
import { unify, widen } from '../../typing.ts';
import { sqlEquals } from '../comparisons.ts';
import { withZone } from '../dates/zones.ts';
import {
  always,
  type Behaviour,
  type CallTyping,
  hasUntypedOperand,
  never,
  type ScalarFunction,
  strict,
  type UntypedCall,
} from '../definition.ts';
import { constantIn, expectOperand, strictly, strictlyFor, valueAs } from '../operands.ts';

/** Of one element of an array. */
export const elementTyping = ({ element = 'any', fields }: Scalar): Typing => ({
  type: element,
  nullable: true,
  fields,
});

/** The items of `list` as `cast` spells them. Nulls are left out, unless there is text for them. */
export function itemTexts(items: readonly unknown[], list: Scalar, zone?: string, forNull?: string): string[] {
  const typing = elementTyping(list);
  return items.flatMap((item) => (item == null ? (forNull ?? []) : formatTyped(item, typing, zone)));
}

/** An array of the first operand's elements. */
const alike = ({ operands: [{ element, fields }] }: UntypedCall): CallTyping => ({ type: 'array', element, fields });

/** Elements that are nested, or of unknown types, may turn out to have no order or equality. */
const mayNotCompare = (call: Call): boolean => hasUntypedOperand(call) || !STORAGE[call.operands[0].element ?? 'any'];

/** Takes an element by its position, a Map's value by its key, or a field by its name. */
const picking = (indexOf: (position: number, length: number) => number, counting: string): Behaviour => ({
  type(call) {
    const [whole, key] = call.operands;
    if (whole.type === 'any' || (whole.type === 'struct' && key.kind !== 'literal'))
      return { type: 'any', nullable: true };
    if (whole.type === 'struct' || typeof constantIn(key) === 'string') return call.build('getField', [whole, key]);
    expectOperand(call, 'whole', key);
    return elementTyping(expectOperand(call, 'array', whole));
  },
  canFail: always,
  evaluate: strict((call) => (whole, key) => {
    if (isMap(whole)) return whole.get(key) ?? null;
    if (hasFields(whole)) return fieldOf(whole, String(key));
    const [items, position] = [valueAs(call, 'array', whole), valueAs(call, 'whole', key)];
    const index = indexOf(position, items.length);
    if (index >= 0 && index < items.length) return items[index] ?? null;
    const problem = `an array of ${items.length} has no position ${position}. ${counting}: guard it with F.when and F.size`;
    throw new FoldsparError('INVALID_ARGUMENT', `${call.name}: ${problem}`);
  }),
});

/** Counting from 1, or back from -1. */
const fromEitherEnd = (position: number, length: number): number => (position < 0 ? length + position : position - 1);

export const ARRAYS = {
  array: {
    sql: ['array'],
    arity: 0,
    variadic: true,
    doc: {
      usage: 'F.array(...columns)',
      summary: 'An array of them, nulls included.',
      example: "F.array('price', 'change')",
    },
    type({ name, operands }) {
      const common = unify(name, operands);
      const typing = {
        type: 'array',
        nullable: false,
        element: common.type,
        fields: common.type === 'struct' ? common.fields : undefined,
      } as const;
      return { ...typing, operands: operands.map((operand) => widen(operand, common)) };
    },
    canFail: never,
    evaluate: (_, operands) => (row) => operands.map((operand) => operand(row)),
  },
  size: {
    sql: ['size', 'cardinality', 'array_size'],
    arity: 1,
    doc: {
      usage: 'F.size(column)',
      summary: "The number of an array's elements, or of a map's entries.",
      example: "F.size('tags')",
    },
    type(call) {
      if (call.operands[0].type !== 'struct') expectOperand(call, 'array', call.operands[0]);
      return { type: 'integer' };
    },
    canFail: hasUntypedOperand,
    evaluate: strict((call) => (whole) => {
      if (isMap(whole)) return whole.size;
      return hasFields(whole) ? Object.keys(whole).length : valueAs(call, 'array', whole).length;
    }),
  },
  getItem: {
    sql: [],
    arity: 2,
    spell: ([a, key]) => `${a}[${key}]`,
    doc: {
      usage: 'column.getItem(key)',
      summary: "An array's element, counting from 0, or a map's value. A position beyond the array is an error.",
      example: "F.col('tags').getItem(1)",
    },
    ...picking((position) => position, 'Positions count from 0'),
  },
  elementAt: {
    sql: ['element_at'],
    arity: 2,
    doc: {
      usage: 'F.elementAt(column, key)',
      summary: 'The same, counting from 1, or back from -1.',
      example: "F.elementAt('tags', -1)",
    },
    ...picking(fromEitherEnd, 'Positions count from 1, or back from -1'),
  },
  arrayContains: {
    sql: ['array_contains'],
    arity: 2,
    doc: {
      usage: 'F.arrayContains(column, value)',
      summary: 'Whether an element equals the value. If none does and one is null, it is null.',
      example: "F.arrayContains('tags', 'a')",
    },
    type(call) {
      const [list, value] = call.operands;
      const common = unify(call.name, [elementTyping(expectOperand(call, 'array', list)), value]);
      const sought = common.type === 'timestamp' ? widen(value, common) : value;
      return { type: 'boolean', nullable: true, operands: [list, sought] };
    },
    canFail: mayNotCompare,
    evaluate: strict((call) => {
      const zone = call.zone && zoneNamed(call.zone);
      const comparable = (item: unknown): unknown => (zone ? dateAt(zone.toInstant(millisOf(item as Date))) : item);
      return (list, value) => {
        const items = valueAs(call, 'array', list);
        return (
          items.some((item) => item != null && sqlEquals(comparable(item), value)) ||
          (items.some((item) => item == null) ? null : false)
        );
      };
    }),
    // Beside an instant, a date is the instant at which it starts.
    inZone: (call, zone) =>
      call.operands[0].element === 'date' && call.operands[1].type === 'timestamp' ? withZone(call, zone) : call,
  },
  arrayJoin: {
    sql: ['array_join'],
    arity: 2,
    optional: 1,
    doc: {
      usage: 'F.arrayJoin(column, separator, forNull?)',
      summary: 'The elements as text, with a separator between. Nulls are skipped, unless there is text for them.',
      example: "F.arrayJoin('tags', '/')",
    },
    ...strictlyFor(
      ['array', 'text', 'text'],
      'string',
      ({ operands: [list], zone }) =>
        (items, separator, forNull) =>
          itemTexts(items, list, zone, forNull).join(separator),
    ),
    inZone: withZone,
  },
  arrayDistinct: {
    sql: ['array_distinct'],
    arity: 1,
    doc: {
      usage: 'F.arrayDistinct(column)',
      summary: 'The first of each value, in their order.',
      example: "F.arrayDistinct('tags')",
    },
    ...strictly(['array'], alike, (items) => {
      const index = new KeyIndex();
      let count = 0;
      return items.filter((item) => index.idOf(item ?? null) === count && ++count);
    }),
    canFail: mayNotCompare,
  },
  sortArray: {
    sql: ['sort_array'],
    arity: 1,
    defaults: [true],
    doc: {
      usage: 'F.sortArray(column, ascending?)',
      summary: 'In ascending order with nulls first, or the reverse.',
      example: "F.sortArray('tags')",
    },
    ...strictly(['array', 'boolean'], alike, (items, ascending) =>
      Array.from(items, (item) => item ?? null).sort(ascending ? compareSql : (a, b) => compareSql(b, a)),
    ),
    canFail: mayNotCompare,
  },
  slice: {
    sql: ['slice'],
    arity: 3,
    doc: {
      usage: 'F.slice(column, start, length)',
      summary: 'So many elements from a position, which counts from 1, or back from -1.',
      example: "F.slice('tags', 2, 5)",
    },
    ...strictlyFor(['array', 'whole', 'whole'], alike, ({ name }) => (items, start, length) => {
      const index = fromEitherEnd(start, items.length);
      if (start !== 0 && length >= 0) return index < 0 ? [] : items.slice(index, index + length);
      const problem = start === 0 ? 'positions count from 1, or back from -1' : `the length is ${length}`;
      throw new FoldsparError('INVALID_ARGUMENT', `${name}: ${problem}`);
    }),
    canFail: always,
  },
} satisfies Family<ScalarFunction>;
