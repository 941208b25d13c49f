import type { Node } from '../ir/graph.ts';
import { isHostMath, type Operation } from '../ir/operations.ts';
import { Block } from './block.ts';
import { bytesOf, type Code, element, F64, get, I32, I64, INTO_LOW_BITS, load, SELECT, TYPE, when } from './code.ts';
import type { Loop } from './loop.ts';
import { fitsInt32, type Range } from './ranges.ts';
import { extremeWithoutJumps } from './vector.ts';

const BITWISE: Partial<Record<Node['op'], Code>> = {
  bitAnd: I32.and,
  bitOr: I32.or,
  bitXor: I32.xor,
  shiftLeft: I32.shiftLeft,
  shiftRight: I32.shiftRight,
  shiftRightUnsigned: I32.shiftRightUnsigned,
  imul: I32.multiply,
  clz32: I32.clz,
  and: I32.and,
  or: I32.or,
  not: I32.isZero,
  toNumber: [],
};

/** `x | 0` for a whole `x` below 2^51. */
function lowBits(x: Code): Code {
  return [x, F64.constant(INTO_LOW_BITS), F64.add, I64.bitsOf, I32.wrap];
}

/** Emits the nodes for one row. Each is computed as a float, as an integer or as both, as its users ask. */
export class ScalarBlock extends Block {
  readonly #loop: Loop;
  readonly #state: (slot: number) => Code;
  readonly #floats = new Map<Node, Code>();
  readonly #integers = new Map<Node, Code>();

  /** `state` gives a slot as a float. */
  constructor(loop: Loop, state: (slot: number) => Code = () => []) {
    super(loop.module);
    this.#loop = loop;
    this.#state = state;
  }

  /** The node's value. A boolean is 0 or 1. */
  float(node: Node): Code {
    if (node.op === 'constant') return F64.constant(node.value);
    if (node.op === 'parameter') return get(this.#loop.arguments.get(node) as number);
    return this.once(this.#floats, node, TYPE.f64, () => this.#float(node));
  }

  /** `node | 0`. */
  integer(node: Node): Code {
    if (node.op === 'constant') return I32.constant(node.value);
    return this.once(this.#integers, node, TYPE.i32, () => this.#integer(node));
  }

  /** An integer that is the node's value, unless `wrong` gives 1. */
  guessInteger(node: Node): { guess: Code; wrong: Code } {
    const [dividend] = node.operands;
    if (this.#dividesIntegers(node) && !this.#loop.ranges.get(dividend)?.negativeZero) {
      const guess = this.integer(node);
      return { guess, wrong: [guess, I32.isZero, this.integer(dividend), I32.constant(0), I32.less, I32.and] };
    }
    const exact = this.float(node);
    const guess = this.hold(TYPE.i32, lowBits(exact));
    return { guess, wrong: [guess, F64.fromSigned, I64.bitsOf, exact, I64.bitsOf, I64.notEqual] };
  }

  #float(node: Node): Code {
    if (node.op === 'state') return this.#state(node.slot);
    if (node.op === 'shiftRightUnsigned') return [this.integer(node), F64.fromUnsigned];
    if (node.type === 'boolean' || BITWISE[node.op]) return [this.integer(node), F64.fromSigned];
    if (node.op === 'input') {
      const [type] = this.#loop.columnOf(node);
      if (type === 'f64' || type === 'f32') return [this.#load(node), type === 'f32' ? F64.fromSingle : []];
      return [this.integer(node), type === 'u32' ? F64.fromUnsigned : F64.fromSigned];
    }
    if (node.op === 'select') return this.#select(node);
    if (this.#dividesIntegers(node)) {
      const signed = this.#loop.ranges.get(node)?.negativeZero ? [this.float(node.operands[0]), F64.copySign] : [];
      return [this.integer(node), F64.fromSigned, signed];
    }
    const operands = node.operands.map((operand) => this.float(operand));
    if (node.op === 'remainder')
      return this.#remainder(operands[0], operands[1], this.#loop.ranges.get(node.operands[1]));
    if (node.op === 'round') return this.#round(operands[0]);
    if ((node.op === 'min' || node.op === 'max') && this.#loop.grouped)
      return extremeWithoutJumps(node.op, operands, this.#loop.ranges.get(node.operands[1]));
    if (isHostMath(node.op)) return this.module.callHost(node.op as Operation, operands);
    return [operands, F64[node.op as keyof typeof F64] as Code];
  }

  #integer(node: Node): Code {
    const { op, operands } = node;
    const { ranges } = this.#loop;
    const integers = (): Code[] => operands.map((operand) => this.integer(operand));
    const bitwise = BITWISE[op];
    if (bitwise) return [integers(), bitwise];
    if (op === 'equal' || op === 'less' || op === 'lessOrEqual') {
      if (operands.every((operand) => fitsInt32(ranges.get(operand)))) return [integers(), I32[op]];
      return [operands.map((operand) => this.float(operand)), F64[op]];
    }
    if (op === 'state' && node.type === 'boolean') return [F64.constant(0), this.float(node), F64.less];
    if (ranges.get(node)) {
      if (op === 'input') return this.#load(node);
      // An exact result has the same low bits as the wrapped one.
      if (op === 'add' || op === 'subtract' || op === 'multiply') return [integers(), I32[op]];
      if (op === 'select') return [[1, 2, 0].map((i) => this.integer(operands[i])), SELECT];
      if (this.#dividesIntegers(node)) return [integers(), I32.remainder];
    }
    const x = this.float(node);
    if (fitsInt32(ranges.get(node))) return lowBits(x);
    // Taking away the multiples of 2^32 is exact, and turns an infinity into NaN, which saturates to 0.
    const high = [x, F64.constant(2 ** -32), F64.multiply, F64.trunc, F64.constant(2 ** 32), F64.multiply];
    return [x, high, F64.subtract, I64.saturate, I32.wrap];
  }

  #load(input: Node): Code {
    const [type, base] = this.#loop.columnOf(input);
    return load(type, element(type, base, this.#loop.row), this.#loop.ahead * bytesOf(type));
  }

  /** A remainder has a range only if its divisor is never zero, so the instruction cannot trap. */
  #dividesIntegers(node: Node): boolean {
    return node.op === 'remainder' && [node, ...node.operands].every((part) => fitsInt32(this.#loop.ranges.get(part)));
  }

  #select({ operands: [condition, yes, no] }: Node): Code {
    const [test, first, second] = [this.integer(condition), this.float(yes), this.float(no)];
    // Engines turn a choice of floats into a jump, and one of integers into a conditional move. A jump is better when
    // it is predictable, as a comparison with a running extreme is.
    if (this.#loop.stateful.has(condition)) return [first, second, test, SELECT];
    return [first, I64.bitsOf, second, I64.bitsOf, test, SELECT, F64.fromBits];
  }

  /** Halves round up, where the instruction would round them to even. */
  #round(x: Code): Code {
    const above = this.hold(TYPE.f64, [x, F64.ceil]);
    const tooFar = [x, above, F64.constant(0.5), F64.subtract, F64.less];
    return [above, tooFar, F64.fromSigned, F64.subtract];
  }

  /**
   * For a whole divisor and a dividend below 2^52, the product and the difference here are exact, and the quotient is
   * never too small. The rest is then right unless it is negative or NaN.
   */
  #remainder(dividend: Code, divisor: Code, divisorRange: Range | undefined): Code {
    const a = this.hold(TYPE.f64, [dividend, F64.abs]);
    const b = this.hold(TYPE.f64, [divisor, F64.abs]);
    const rest = this.hold(TYPE.f64, [a, [a, b, F64.divide, F64.floor], b, F64.multiply, F64.subtract]);
    const slow = this.module.callHost('remainder', [dividend, divisor]);
    const isExact = [
      divisorRange ? I32.constant(1) : [b, F64.floor, b, F64.equal],
      [a, F64.constant(2 ** 52), F64.less, I32.and],
      [F64.constant(0), rest, F64.lessOrEqual, I32.and],
    ];
    return when(isExact, [rest, dividend, F64.copySign], slow, TYPE.f64);
  }
}
