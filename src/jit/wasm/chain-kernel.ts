import type { NumericType } from '../../columns/values/arrays.ts';
import { type Node, reachable } from '../ir/graph.ts';
import { isHostMath } from '../ir/operations.ts';
import { type Code, element, forRows, get, I32, increase, load, SELECT, set, store, when } from './code.ts';
import { Loop, type Needs } from './loop.ts';
import { fitsInt32 } from './ranges.ts';
import { ScalarBlock } from './scalar.ts';
import { canVectorise, LANES, VectorBlock } from './vector.ts';

/** What a kernel returns in place of a row count when an output that it took for an int32 was not one. */
export const WRONG_GUESS = -1;

/** What a chain's kernel is specialised for. */
export interface ChainForm {
  /** Of each source. */
  readonly storage: readonly NumericType[];
  /** Of each column whose kept rows are copied as they are. */
  readonly copies: readonly NumericType[];
  /** Whether to list the numbers of the kept rows. */
  readonly listsRows: boolean;
  /** Whether to store as Int32 the outputs that usually are, such as `x % 100`. Integers are much faster keys. */
  readonly guesses: boolean;
}

export type OutputType = 'u8' | 'i32' | 'f64';

export interface ChainKernel {
  /**
   * `run(rows, ...sources, ...parameters, ...outputs, ...(from, to) of each copy, row list)` gives how many rows it
   * kept. Each output needs room for one more element than there are rows.
   */
  readonly module: WebAssembly.Module;
  readonly types: readonly OutputType[];
}

const USUALLY_WHOLE: ReadonlySet<Node['op']> = new Set(['remainder', 'floor', 'ceil', 'trunc', 'round']);

export function emitChain(
  outputs: readonly Node[],
  keep: Node | undefined,
  needs: Needs,
  form: ChainForm,
): ChainKernel {
  const loop = new Loop(needs, form.storage);
  const { module, rows, ranges } = loop;
  const targets = outputs.map(() => module.argument());
  const copies = form.copies.map((type) => ({ type, from: module.argument(), to: module.argument() }));
  const rowList = module.argument();
  const { row } = loop;

  const isProven = (node: Node): boolean => fitsInt32(ranges.get(node)) && !ranges.get(node)?.negativeZero;
  const isGuessed = (node: Node): boolean =>
    form.guesses && (USUALLY_WHOLE.has(node.op) || fitsInt32(ranges.get(node)));
  const types = outputs.map((node): OutputType => {
    if (node.type === 'boolean') return 'u8';
    return isProven(node) || isGuessed(node) ? 'i32' : 'f64';
  });

  const missed = module.local();
  const unlessMissed = (count: number): Code => [I32.constant(WRONG_GUESS), get(count), get(missed), SELECT];
  // What is proven to be an integer is computed on integers, which is quicker still.
  const hasIntegers = outputs.some((node) => node.type === 'number' && isProven(node));
  if (!keep && !hasIntegers && needs.nodes.every((node) => canVectorise(loop, node))) {
    const block = new VectorBlock(loop);
    for (const [i, node] of outputs.entries()) {
      if (types[i] !== 'i32') block.store(targets[i], node);
      else block.statements.push(set(missed, [block.storeIntegers(targets[i], node), get(missed), I32.or]));
    }
    return { module: module.compile([forRows(row, rows, block.statements, LANES), unlessMissed(rows)]), types };
  }

  const kept = keep ? module.local() : row;
  const block = new ScalarBlock(loop);
  const isKept = keep ? block.integer(keep) : I32.constant(1);
  const test = block.statements.splice(0);
  const storedValue = (node: Node, type: OutputType): Code => {
    if (type === 'f64') return block.float(node);
    if (isProven(node)) return block.integer(node);
    const { guess, wrong } = block.guessInteger(node);
    block.statements.push(set(missed, [wrong, isKept, I32.and, get(missed), I32.or]));
    return guess;
  };
  const stores = [
    outputs.map((node, i) => store(types[i], element(types[i], targets[i], kept), storedValue(node, types[i]))),
    copies.map(({ type, from, to }) => store(type, element(type, to, kept), load(type, element(type, from, row)))),
    form.listsRows ? store('i32', element('i32', rowList, kept), get(row)) : [],
  ];
  const write = [block.statements, stores];
  // A filter avoids branching by writing every row, and advancing the output only past those that are kept. It branches
  // only when computing the outputs would cost more than a mispredicted jump.
  const isCostly = reachable(outputs).some(({ op }) => isHostMath(op));
  const body = keep ? [test, isCostly ? when(isKept, write) : write, increase(kept, isKept)] : write;
  return { module: module.compile([forRows(row, rows, body), unlessMissed(kept)]), types };
}
