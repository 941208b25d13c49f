import type { NumericType } from '../../columns/values/arrays.ts';
import type { Node } from '../ir/graph.ts';
import { Block } from './block.ts';
import { type Code, element, F64, floatBytes, get, I32, INTO_LOW_BITS, SELECT, store, TYPE, unsigned } from './code.ts';
import type { Loop } from './loop.ts';
import type { Range } from './ranges.ts';

export const LANES = 2;

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const ANY_ALIGNMENT = [0, 0];
const [LOAD, STORE, CONSTANT, SHUFFLE, SPLAT, STORE_HALF, LOAD_HALF] = [0x00, 0x0b, 0x0c, 0x0d, 0x14, 0x5b, 0x5d];
const [BIT_MASK, DIFFERENT_BITS] = [0xc4, 0xd7];
const LOW_WORDS = [0, 1, 2, 3, 8, 9, 10, 11];

const constant = (value: number): Code => [simd(CONSTANT), floatBytes(value), floatBytes(value)];

/** The f64x2 instructions, and the bitwise ones that serve booleans, which are masks. */
const OPCODES: Partial<Record<Node['op'], number>> = {
  equal: 0x47,
  less: 0x49,
  lessOrEqual: 0x4b,
  not: 0x4d,
  and: 0x4e,
  or: 0x50,
  select: 0x52,
  ceil: 0x74,
  floor: 0x75,
  trunc: 0x7a,
  abs: 0xec,
  negate: 0xed,
  sqrt: 0xef,
  add: 0xf0,
  subtract: 0xf1,
  multiply: 0xf2,
  divide: 0xf3,
  min: 0xf4,
  max: 0xf5,
};

/** The instructions that turn the low half of a vector into two floats. */
const WIDEN: Partial<Record<NumericType, number>> = { f32: 0x5f, i32: 0xfe, u32: 0xff };

export function canVectorise(loop: Loop, node: Node): boolean {
  if (node.op === 'constant' || node.op === 'parameter') return node.type === 'number';
  if (node.op !== 'input') return node.op in OPCODES;
  const [type] = loop.columnOf(node);
  return type === 'f64' || type in WIDEN;
}

/** Emits the nodes for two rows at once. After an odd number of rows, it reads and writes one element too many. */
export class VectorBlock extends Block {
  readonly #loop: Loop;
  readonly #vectors = new Map<Node, Code>();

  constructor(loop: Loop) {
    super(loop.module);
    this.#loop = loop;
  }

  /** Stores a node's values in the array whose address is in `base`: numbers as floats, and booleans as bytes. */
  store(base: number, node: Node): void {
    const [{ row }, vector] = [this.#loop, this.#vector(node)];
    if (node.type === 'number') this.statements.push([element('f64', base, row), vector, simd(STORE), ANY_ALIGNMENT]);
    else {
      // The product moves the second of the mask's two bits to the second byte.
      const bytes = [vector, simd(BIT_MASK), I32.constant(0x81), I32.multiply, I32.constant(0x101), I32.and];
      this.statements.push(store('u16', element('u8', base, row), bytes));
    }
  }

  /** Stores a node's values as Int32, and gives the code for a word that is not 0 if one of them was no such integer. */
  storeIntegers(base: number, node: Node): Code {
    const [{ row, rows }, exact] = [this.#loop, this.#vector(node)];
    const shifted = this.hold(TYPE.v128, [exact, constant(INTO_LOW_BITS), simd(OPCODES.add as number)]);
    const words = this.hold(TYPE.v128, [shifted, shifted, simd(SHUFFLE), LOW_WORDS, LOW_WORDS]);
    this.statements.push([element('i32', base, row), words, simd(STORE_HALF), ANY_ALIGNMENT, 0]);
    const wrong = [words, simd(WIDEN.i32 as number), exact, simd(DIFFERENT_BITS), simd(BIT_MASK)];
    const hasSecond = [get(row), I32.constant(1), I32.add, get(rows), I32.less];
    return [wrong, I32.constant(0b11), I32.constant(0b01), hasSecond, SELECT, I32.and];
  }

  #vector(node: Node): Code {
    return this.once(this.#vectors, node, TYPE.v128, () => {
      if (node.op === 'constant') return constant(node.value);
      if (node.op === 'parameter') return [get(this.#loop.arguments.get(node) as number), simd(SPLAT)];
      if (node.op === 'input') return this.#load(node);
      const [first, ...others] = node.operands.map((operand) => this.#vector(operand));
      return [node.op === 'select' ? [others, first] : [first, others], simd(OPCODES[node.op] as number)];
    });
  }

  #load(input: Node): Code {
    const [type, base] = this.#loop.columnOf(input);
    const widen = WIDEN[type];
    const address = element(type, base, this.#loop.row);
    return [address, simd(widen ? LOAD_HALF : LOAD), ANY_ALIGNMENT, widen ? simd(widen) : []];
  }
}

const [EXTRACT_LANE, ROUGH_MIN, ROUGH_MAX] = [0x21, 0xf6, 0xf7];

/**
 * The scalar min and max jump, which is slow where values tie or groups are small. The vector ones mean the same. When
 * the second operand is known to be an integer, the one-instruction forms do too, as they keep a NaN in the first.
 */
export function extremeWithoutJumps(op: 'min' | 'max', operands: readonly Code[], second: Range | undefined): Code {
  const lane = (opcode: number): Code => [
    operands.map((operand) => [operand, simd(SPLAT)]),
    simd(opcode),
    simd(EXTRACT_LANE),
    0,
  ];
  if (second && !second.negativeZero && op === 'min') return lane(ROUGH_MIN);
  // The one-instruction max can return -0 where 0 is right. The result cannot rightly be -0 here, so adding 0 mends
  // that.
  if (second && !second.negativeZero && second.min >= 0) return [lane(ROUGH_MAX), F64.constant(0), F64.add];
  return lane(OPCODES[op] as number);
}
