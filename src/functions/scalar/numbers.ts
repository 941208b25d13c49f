import { afterOperands, exactNumberOf, expectStorage, lowerStrict, numberOf } from '../../jit/expression/lowered.ts';
import { literal } from '../../jit/expression/scalar.ts';
import type { Graph, Node } from '../../jit/ir/graph.ts';
import { MEANINGS, type Operation } from '../../jit/ir/operations.ts';
import { called, type Family } from '../signature.ts';
import { ARITHMETIC, arithmetic, divisor, roundHalfUp, widest } from './arithmetic.ts';
import { exact } from './cast-value.ts';
import { isNotANumber } from './comparisons.ts';
import { choose } from './conditions.ts';
import { halfToEven, orExpanded, positiveRemainder, wholeBeside } from './decimal-shorthands.ts';
import { always, type Behaviour, hasUntypedOperand, type ScalarFunction, shorthand, strict } from './definition.ts';
import { expectOperand, strictly, valueAs } from './operands.ts';

const MAYBE_DOUBLE = { type: 'double', nullable: true } as const;

/** NaN is not known to be zero or less, and so has a logarithm. */
const hasLogarithm = (graph: Graph, x: Node): Node => graph.not(graph.apply('lessOrEqual', x, graph.constant(0)));

const math = (operation: Operation): Behaviour => ({
  ...strictly(['number'], 'double', (a) => MEANINGS[operation](a)),
  lower: lowerStrict(['number'], (graph, [x]) => ({ kind: 'number', value: graph.apply(operation, x) })),
});

const logarithm = (operation: Operation): Behaviour => ({
  ...strictly(['number'], MAYBE_DOUBLE, (a) => (a <= 0 ? null : MEANINGS[operation](a))),
  lower: lowerStrict(['number'], (graph, [x]) => ({
    kind: 'number',
    value: graph.apply(operation, x),
    valid: hasLogarithm(graph, x),
  })),
});

const toWhole = (operation: 'floor' | 'ceil'): Behaviour => ({
  ...orExpanded(wholeBeside(operation === 'floor' ? -1 : 1), (call) => {
    const operand = expectOperand(call, 'number', call.operands[0]);
    return operand.type === 'integer' || operand.type === 'bigint' ? operand : { type: 'integer' };
  }),
  canFail: always,
  evaluate: strict((call) => (a) => exact(Math[operation](valueAs(call, 'number', a)) || 0, call.name)),
  lower: lowerStrict(['number'], (graph, [x], call) =>
    exactNumberOf(graph, call, graph.select(isNotANumber(graph, x), graph.constant(0), graph.apply(operation, x))),
  ),
});

/** As `roundHalfUp`, but a half goes to the even neighbour. */
function roundHalfEven(value: number | bigint, scale: number): number | bigint {
  if (typeof value === 'number' && !Number.isFinite(value)) return value;
  const size = value < 0 ? -value : value;
  const written = typeof size === 'bigint' ? `${size}e${String(size).length - 1}` : size.toExponential();
  const [, digits, exponent] = /^(\d*?)0*e(.*)$/.exec(written.replace('.', '')) as string[];
  const kept = Number(exponent) + 1 + scale;
  const goesDown = digits.length === kept + 1 && digits[kept] === '5' && Number(digits[kept - 1] ?? 0) % 2 === 0;
  if (!goesDown) return roundHalfUp(value, scale);
  const leading = `${value < 0 ? '-' : ''}0${digits.slice(0, kept)}`;
  return typeof value === 'bigint' ? BigInt(leading) * 10n ** BigInt(-scale) : Number(`${leading}e${-scale}`) || 0;
}

function bucketOf(value: number, from: number, to: number, count: number): number | null {
  if (count <= 0 || Number.isNaN(value) || from === to || !Number.isFinite(to - from)) return null;
  if (from < to ? value < from : value > from) return 0;
  if (from < to ? value >= to : value <= to) return exact(count + 1);
  return exact(Math.trunc((count * (value - from)) / (to - from)) + 1);
}

const lowerBucket = lowerStrict(['number'], (graph, [value, from, to, count], call) => {
  const [zero, one] = [graph.constant(0), graph.constant(1)];
  const [along, width] = [graph.apply('subtract', value, from), graph.apply('subtract', to, from)];
  const rises = graph.apply('less', from, to);
  const inOrder = (test: Operation, a: Node, b: Node): Node =>
    graph.select(rises, graph.apply(test, a, b), graph.apply(test, b, a));
  const inside = graph.apply('trunc', graph.apply('divide', graph.apply('multiply', count, along), width));
  const bucket = graph.apply('add', graph.select(inOrder('lessOrEqual', to, value), count, inside), one);
  const size = graph.apply('abs', width);
  const valid = [
    graph.apply('less', zero, count),
    graph.apply('equal', value, value),
    graph.apply('less', zero, size),
    graph.apply('less', size, graph.constant(Infinity)),
  ].reduce((all, each) => graph.and(all, each));
  const result = exactNumberOf(graph, call, graph.select(inOrder('less', value, from), zero, bucket));
  return { ...result, valid, fault: graph.and(valid, result.fault as Node) };
});

/** The signature of a function of one number, whose result Spark names in capitals. */
const unary = (name: string, summary: string, ...synonyms: string[]) => ({
  sql: [name, ...synonyms],
  arity: 1,
  spell: called(name.toUpperCase()),
  doc: { usage: `F.${name}(column)`, summary, example: `F.${name}('price')` },
});

export const NUMBERS = {
  negative: {
    sql: ['negative'],
    arity: 1,
    spell: ([a]) => `(- ${a})`,
    ...shorthand(({ operands: [operand], build }) => build('multiply', [operand, literal(-1, 'integer')])),
  },
  bround: {
    sql: ['bround'],
    arity: 1,
    parameter: ARITHMETIC.round.parameter,
    spell: ([a], scale: number) => `bround(${a}, ${scale})`,
    doc: {
      usage: 'F.bround(column, scale?)',
      summary: 'As `round`, with halves to the even neighbour.',
      example: "F.bround('price')",
    },
    ...orExpanded(halfToEven, widest),
    canFail: ARITHMETIC.round.canFail,
    evaluate: arithmetic((a, _, call) => roundHalfEven(a, call.parameter as number) as number),
    lowersIf: ({ parameter }) => parameter === 0,
    lower: lowerStrict(['number'], (graph, [x], call) => {
      const up = graph.apply('round', x);
      const isHalf = graph.apply('equal', graph.apply('subtract', up, x), graph.constant(0.5));
      const excess = graph.and(isHalf, graph.apply('remainder', up, graph.constant(2)));
      return numberOf(graph, call, graph.apply('add', graph.apply('subtract', up, excess), graph.constant(0)));
    }),
  },
  floor: { ...unary('floor', 'The integer at or below it. NaN gives 0.'), ...toWhole('floor') },
  ceil: { ...unary('ceil', 'The integer at or above it. NaN gives 0.', 'ceiling'), ...toWhole('ceil') },
  sign: {
    ...unary('sign', '-1, 0 or 1, as a double.', 'signum'),
    spell: undefined,
    ...strictly(['number'], 'double', (a) => Math.sign(a)),
    lower: lowerStrict(['number'], (graph, [x]) => {
      const zero = graph.constant(0);
      const otherwise = graph.select(graph.apply('less', x, zero), graph.constant(-1), x);
      return { kind: 'number', value: graph.select(graph.apply('less', zero, x), graph.constant(1), otherwise) };
    }),
  },
  pmod: {
    sql: ['pmod'],
    arity: 2,
    doc: {
      usage: 'F.pmod(dividend, divisor)',
      summary: 'The remainder, which for a positive divisor is never negative.',
      example: "F.pmod('change', 5)",
    },
    ...orExpanded(positiveRemainder, widest),
    canFail: always,
    evaluate: arithmetic((a, b, call) => {
      const rest = a % divisor(b, call);
      return rest < 0 ? (rest + b) % b : rest;
    }),
    lower: lowerStrict(['number'], (graph, [x, y], call) => {
      const [rest, zero] = [graph.apply('remainder', x, y), graph.constant(0)];
      const raised = graph.apply('remainder', graph.apply('add', rest, y), y);
      const value = graph.select(graph.apply('less', rest, zero), raised, rest);
      return numberOf(graph, call, value, graph.apply('equal', y, zero));
    }),
  },
  tryDivide: {
    sql: ['try_divide'],
    arity: 2,
    doc: {
      usage: 'F.tryDivide(dividend, divisor)',
      summary: 'The quotient, or null if the divisor is zero.',
      example: "F.tryDivide('price', 0)",
    },
    ...strictly(['number', 'number'], MAYBE_DOUBLE, (a, b) => (b === 0 ? null : a / b)),
    lower: lowerStrict(['number'], (graph, [x, y]) => ({
      kind: 'number',
      value: graph.apply('divide', x, y),
      valid: graph.not(graph.apply('equal', y, graph.constant(0))),
    })),
  },
  cbrt: { ...unary('cbrt', 'The cube root.'), ...math('cbrt') },
  exp: { ...unary('exp', 'e to this power.'), ...math('exp') },
  ln: {
    ...unary('ln', 'The natural logarithm. Every logarithm of zero or less is null.'),
    spell: undefined,
    ...logarithm('log'),
  },
  log: {
    sql: ['log'],
    arity: 1,
    optional: 1,
    spell: (operands) => called(operands.length > 1 ? 'LOG' : 'ln')(operands),
    doc: {
      usage: 'F.log(base?, column)',
      summary: 'The logarithm to a base, which is e unless given.',
      example: "F.log(3, 'price')",
    },
    ...strictly(['number', 'number'], MAYBE_DOUBLE, (a, b) => {
      if (b === undefined) return a <= 0 ? null : Math.log(a);
      return a <= 0 || b <= 0 ? null : Math.log(b) / Math.log(a);
    }),
    lower: lowerStrict(['number'], (graph, [x, y]) => ({
      kind: 'number',
      value: y ? graph.apply('divide', graph.apply('log', y), graph.apply('log', x)) : graph.apply('log', x),
      valid: graph.and(hasLogarithm(graph, x), hasLogarithm(graph, y ?? x)),
    })),
  },
  log2: { ...unary('log2', 'The logarithm to base 2.'), ...logarithm('log2') },
  log10: { ...unary('log10', 'The logarithm to base 10.'), ...logarithm('log10') },
  sin: { ...unary('sin', 'The sine of an angle in radians.'), ...math('sin') },
  cos: { ...unary('cos', 'The cosine.'), ...math('cos') },
  tan: { ...unary('tan', 'The tangent.'), ...math('tan') },
  atan2: {
    sql: ['atan2'],
    arity: 2,
    spell: called('ATAN2'),
    doc: { usage: 'F.atan2(y, x)', summary: 'The angle of a point, in radians.', example: "F.atan2('price', 1)" },
    // Adding zero turns -0 into 0, as Spark does.
    ...strictly(['number', 'number'], 'double', (y, x) => Math.atan2(y + 0, x + 0)),
    lower: lowerStrict(['number'], (graph, point) => ({
      kind: 'number',
      value: graph.apply('atan2', ...point.map((each) => graph.apply('add', each, graph.constant(0)))),
    })),
  },
  isNaN: {
    sql: ['isnan'],
    arity: 1,
    doc: { usage: 'F.isNaN(column)', summary: 'Whether it is NaN. Null gives false.', example: "F.isNaN('price')" },
    ...strictly(['number'], { type: 'boolean', nullable: false }, Number.isNaN),
    evaluate:
      (call, [operand]) =>
      (row) =>
        Number.isNaN(valueAs(call, 'number', operand(row) ?? 0)),
    lower(call, [operand], target) {
      const { graph } = target;
      expectStorage(call, [operand], ['number']);
      const value = graph.and(operand.valid, isNotANumber(graph, operand.value));
      return { ...target.constant(true), value, fault: operand.fault };
    },
  },
  nanvl: {
    sql: ['nanvl'],
    arity: 2,
    doc: {
      usage: 'F.nanvl(column, other)',
      summary: 'The first as a double, or the second where the first is NaN.',
      example: "F.nanvl(F.sqrt('change'), 0)",
    },
    type: (call) => ({ type: 'double', operands: call.operands.map((each) => expectOperand(call, 'number', each)) }),
    canFail: hasUntypedOperand,
    evaluate:
      (call, [first, second]) =>
      (row) => {
        const given = first(row);
        const value = Number.isNaN(given) ? second(row) : given;
        return value === null ? null : valueAs(call, 'number', value);
      },
    lower(call, [first, second], { graph }) {
      expectStorage(call, [first, second], ['number']);
      return afterOperands(graph, [first], choose(graph, first, isNotANumber(graph, first.value), second, first));
    },
  },
  widthBucket: {
    sql: ['width_bucket'],
    arity: 4,
    doc: {
      usage: 'F.widthBucket(column, from, to, count)',
      summary: 'Which of `count` equal buckets it is in, from 1. Before them is 0, and after them `count + 1`.',
      example: "F.widthBucket('price', 0, 10, 5)",
    },
    ...strictly(['number', 'number', 'number', 'whole'], { type: 'integer', nullable: true }, bucketOf),
    canFail: always,
    lower: lowerBucket,
  },
} satisfies Family<ScalarFunction>;
