import { invalidArgument } from '../../base/checks.ts';
import { isPlainObject } from '../../base/values.ts';
import { listText } from '../../plan/expression/expression.ts';
import type { LogicalPlan } from '../../plan/logical/nodes.ts';
import type { Engine } from '../../runtime/engine.ts';
import { planStatement } from '../../sql/index.ts';
import type { Aggregator } from '../dataset/aggregator.ts';
import { expectText } from '../dataset/arguments.ts';
import { catalogOf, registeredIn } from '../dataset/catalog.ts';
import { Column, operandOf } from '../dataset/column.ts';
import { Dataset, planIn } from '../dataset/dataset.ts';
import { isUserDefined, udaf } from '../dataset/functions/user-defined.ts';
import type { Constant, Typed } from '../dataset/types.ts';

/** A Dataset is a table. Any other value fills `:name`. */
export type Bindings = Readonly<Record<string, Pick<Dataset, 'schema' | 'explain'> | Constant | readonly Constant[]>>;

export function runSql<T>(engine: Engine, text: string, bindings: Bindings = {}): Dataset<T> {
  const operation = 'sql';
  expectText(operation, text, 'SQL text');
  if (!isPlainObject(bindings)) throw invalidArgument(operation, 'an object of tables and values', bindings);
  const [tables, values] = [new Map<string, LogicalPlan>(), new Map<string, unknown>()];
  for (const [name, value] of Object.entries(bindings)) {
    if (value instanceof Promise) throw invalidArgument(operation, `await before the binding '${name}'`, value);
    if (value instanceof Dataset) tables.set(name, planIn(engine, operation, value));
    else values.set(name, value);
  }
  return new Dataset(engine, planStatement(operation, text, catalogOf(engine, tables, values)));
}

type ColumnFunction = (...columns: never) => Typed;

/** `sc.udf`. */
export class UdfRegistration {
  readonly #engine: Engine;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /**
   * Lets this context's SQL call an Aggregator, or what `F.udf` or `F.udaf` gave, by a name. It hides a built-in
   * function of that name. Returns what it was given.
   */
  register<Given extends ColumnFunction | Omit<Aggregator<never, unknown, unknown>, 'toColumn'>>(
    name: string,
    given: Given,
  ): Given {
    const operation = 'udf.register';
    if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(expectText(operation, name)))
      throw invalidArgument(operation, 'a name of letters, digits and underscores', name);
    if (typeof given === 'function' ? !isUserDefined(given) : typeof given?.reduce !== 'function')
      throw invalidArgument(operation, 'an Aggregator, or the result of F.udf(fn, type) or F.udaf', given);
    const call = (typeof given === 'function' ? given : udaf(given as never)) as (...columns: Column[]) => Column;
    registeredIn(this.#engine).functions.set(name.toLowerCase(), (operands) => ({
      ...operandOf(call(...operands.map((operand) => new Column(operand)))),
      name: `${name}(${listText(operands)})`,
    }));
    return given;
  }
}
