import { type Column, type FlatColumn, isFlat, type TupleColumn } from '../../columns/column.ts';
import { FLOAT_SHAPE } from '../../columns/shape.ts';
import type { Dictionary } from '../../columns/text/dictionary.ts';
import { lowers } from '../../functions/scalar/registry.ts';
import { type ChainOutput, ChainProgram } from '../../jit/chain-program.ts';
import type { Lowered } from '../../jit/expression/lowered.ts';
import type { Scalar } from '../../jit/expression/scalar.ts';
import { mapLeaves } from '../../jit/ir/layout.ts';
import { type Proof, prove, refuse } from '../../jit/proof.ts';
import { type Arena, Region } from '../../kernels/memory/arena.ts';
import { rangeOfWords } from '../../kernels/widen.ts';
import { CompiledChain } from '../elements/compiled-chain.ts';
import { soleText } from './dictionary-call.ts';
import { Lowering } from './lowering.ts';

interface Compiled {
  readonly chain: CompiledChain;
  readonly kind: Lowered['kind'];
  readonly dictionary: Dictionary;
}

/** The parts of a scalar that a kernel is given as columns, and does not compute. */
export function leavesOf(scalar: Scalar, isRequired = false): Scalar[] {
  if (scalar.kind === 'literal') return [];
  const isComputed = scalar.kind === 'call' && lowers(scalar) && (isRequired || soleText(scalar)?.type !== 'string');
  return isComputed ? scalar.operands.flatMap((operand) => leavesOf(operand)) : [scalar];
}

/** A scalar as a kernel: one for each way in which its leaves are stored. */
export class CompiledScalar {
  readonly leaves: readonly Scalar[];
  readonly #scalar: Scalar;
  readonly #arena: Arena;
  readonly #scratch: Region;
  readonly #compiled = new Map<string, Proof<Compiled>>();

  /** Unless `isRequired`, a scalar that is better computed another way is its own only leaf. */
  constructor(scalar: Scalar, arena: Arena, isRequired: boolean) {
    this.#scalar = scalar;
    this.#arena = arena;
    this.#scratch = new Region(arena);
    this.leaves = leavesOf(scalar, isRequired);
  }

  /**
   * The scalar's values or, given `rows`, those of the rows where it is true. Undefined when JavaScript has to do it:
   * the kernel was refused, or a row raises an error.
   */
  run(columns: readonly Column[], length: number, rows?: Column): Column | undefined {
    const form = JSON.stringify([
      columns.map((leaf) => [leaf.kind, isFlat(leaf) && !leaf.valid]),
      rows && mapLeaves(rows, () => 0),
    ]);
    const proof = this.#compiled.get(form) ?? prove(() => this.#compile(columns, rows));
    this.#compiled.set(form, proof);
    if (!proof.ok) return undefined;
    const { chain, kind, dictionary } = proof.value;
    const output = chain.run({ kind: 'tuple', length, items: rows ? [...columns, rows] : columns }) as TupleColumn;
    const [result, fault] = output.items as FlatColumn[];
    if (fault && this.#hasAny(fault)) return undefined;
    if (rows || kind === result.kind) return result;
    const { values, valid } = result as FlatColumn & { kind: 'number' };
    if (kind === 'date') return { kind, length, values: new Float64Array(values), valid };
    return { kind: 'string', length, values: new Int32Array(values), valid, dictionary };
  }

  /** Four flags at a time. */
  #hasAny(flags: FlatColumn): boolean {
    const words = flags.length >> 2;
    if (flags.values.includes(1 as never, words * 4)) return true;
    const range = words > 0 ? rangeOfWords(this.#scratch, this.#arena, flags.address as number, words) : [];
    return range.some((word) => word !== 0);
  }

  #compile(columns: readonly Column[], rows: Column | undefined): Compiled {
    const lowering = new Lowering(this.leaves, columns);
    const { graph, texts } = lowering;
    const { kind, value, valid, fault } = lowering.lower(this.#scalar);
    if (rows ? kind !== 'boolean' : !kind) refuse('it is never a value that a kernel holds');
    const isSure = valid === graph.constant(true);
    const result: ChainOutput = rows
      ? mapLeaves(rows, (_, path) => ({ kind: 'passed' as const, path: [columns.length, ...path], shape: FLOAT_SHAPE }))
      : isSure
        ? value
        : { kind: 'nullable', value, valid };
    const items = fault === graph.constant(false) ? [result] : [result, fault];
    const program = new ChainProgram({ kind: 'tuple', items }, rows && graph.or(graph.and(valid, value), fault));
    program.needs.checkSize(program.computed.length + 2 * program.passed.length);
    return { chain: new CompiledChain(program, this.#arena), kind, dictionary: texts.dictionary };
  }
}
