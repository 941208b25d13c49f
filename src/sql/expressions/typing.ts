import { FoldsparError } from '../../base/errors.ts';
import type { Typing } from '../../columns/data-types.ts';
import { NARROW_DIGITS } from '../../columns/values/decimals.ts';
import { elementTyping } from '../../functions/scalar/nested/arrays.ts';
import { input, type Scalar } from '../../jit/expression/scalar.ts';
import { bind, bindAggregate } from '../../plan/expression/binding.ts';
import { constantOf } from '../../plan/expression/calls.ts';
import type { Expression, Literal } from '../../plan/expression/expression.ts';
import type { Scope } from '../../plan/expression/scope.ts';
import { bindWindow } from '../../plan/expression/window-binding.ts';
import { isGenerator } from '../queries/generators.ts';
import { whatTextSpells, withEveryDigit } from './literals.ts';

const OPERATION = 'select';
/** With more constants than this in one call, they are converted only all together. */
const MOST_TRIED_ALONE = 8;

const isText = (expression: Expression): expression is Literal =>
  expression.kind === 'literal' && typeof expression.value === 'string';
const isNumber = (expression: Expression): expression is Literal =>
  expression.kind === 'literal' && (typeof expression.value === 'number' || typeof expression.value === 'bigint');

/** Types each part of an expression as it is built, once. So an error has a place, and literals can adapt. */
export class Types {
  readonly timeZone: string;
  readonly #scope: Scope;
  readonly #known = new WeakMap<Expression, Scalar>();

  constructor(scope: Scope, timeZone: string) {
    this.#scope = scope;
    this.timeZone = timeZone;
  }

  of(expression: Expression): Scalar {
    const known = this.#known.get(expression) ?? this.#bind(expression);
    this.#known.set(expression, known);
    return known;
  }

  /**
   * `build(operands)`. If their types do not fit, text constants are taken for the numbers, booleans or dates that they
   * spell, and failing that numbers for text, as Spark converts them.
   */
  fitted(operands: readonly Expression[], build: (operands: readonly Expression[]) => Expression): Expression {
    let mismatch: unknown;
    for (const candidate of this.#readings(operands)) {
      try {
        const built = build(this.#withDigitsNeeded(candidate));
        this.of(built);
        return built;
      } catch (error) {
        mismatch ??= error;
        if (!(error instanceof FoldsparError) || (mismatch as FoldsparError).code !== 'TYPE_MISMATCH') throw error;
      }
    }
    throw mismatch;
  }

  /** Beside a decimal of more digits than a double holds, a long constant keeps all of its own. */
  #withDigitsNeeded(operands: readonly Expression[]): readonly Expression[] {
    if (operands.every((each) => withEveryDigit(each) === each)) return operands;
    return operands.some((each) => (this.of(each).precision ?? 0) > NARROW_DIGITS)
      ? operands.map(withEveryDigit)
      : operands;
  }

  *#readings(operands: readonly Expression[]): Generator<readonly Expression[]> {
    yield operands;
    if (!operands.some((each) => isText(each) || isNumber(each))) return;
    const hasTime = operands.some((each) => this.of(each).type === 'timestamp');
    const parsed = operands.map((each) => (isText(each) && whatTextSpells(each, this.timeZone, hasTime)) || each);
    // Beside other text, Spark would convert that to a number instead.
    const printed = operands.map((each) => (isNumber(each) && operands.length === 1 ? constantOf(each.name) : each));
    for (const converted of [parsed, printed]) {
      const changed = [...operands.keys()].filter((i) => converted[i] !== operands[i]);
      if (changed.length > 0) yield converted;
      if (changed.length > 1 && changed.length <= MOST_TRIED_ALONE)
        for (const i of changed) yield operands.with(i, converted[i]);
    }
  }

  #bind(expression: Expression): Scalar {
    const parts = (part: Expression): Scalar | undefined => (part === expression ? undefined : this.of(part));
    // Where its value will lie is settled when the whole query is planned.
    const standIn = (typing: Typing): Scalar => input([-1], typing, expression.name);
    if (isGenerator(expression)) {
      const isPosition = expression.parameter?.column === 'pos';
      return standIn(isPosition ? { type: 'integer', nullable: true } : elementTyping(this.of(expression.operands[0])));
    }
    switch (expression.kind) {
      case 'aggregate':
        return standIn(bindAggregate(OPERATION, this.#scope, expression, parts));
      case 'window':
        return standIn(bindWindow(OPERATION, this.#scope, expression, parts));
      case 'grouping':
      case 'groupingId':
        return standIn({ type: 'integer', nullable: false });
      case 'subquery': {
        const { test, plan } = expression;
        return standIn({ ...(test === 'value' ? plan.fields[0] : { type: 'boolean' }), nullable: test !== 'exists' });
      }
      default:
        return bind(OPERATION, this.#scope, expression, parts);
    }
  }
}
