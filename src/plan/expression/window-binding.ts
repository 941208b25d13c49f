import { isDecimal, type Typing } from '../../columns/data-types.ts';
import type { Direction } from '../../columns/keys/ordering.ts';
import { typeCall } from '../../functions/scalar/registry.ts';
import { checked, expectKind, operandsFor, rounded } from '../../functions/typing.ts';
import { WINDOW_FUNCTIONS } from '../../functions/window/registry.ts';
import { literal, type Scalar } from '../../jit/expression/scalar.ts';
import { isOffset, type WindowCall } from '../physical/window.ts';
import { bind, bindAggregate, type Interceptor } from './binding.ts';
import type { Scope } from './scope.ts';
import type { Windowed } from './window-expression.ts';

/** How rows are grouped and ordered. Windows that agree in this share one shuffle and one sort. */
export interface Arrangement {
  readonly keys: readonly Scalar[];
  readonly order: readonly Scalar[];
  readonly directions: readonly Direction[];
}

export interface BoundWindow extends Typing {
  readonly arrangement: Arrangement;
  readonly operands: readonly Scalar[];
  /** The call, once the positions of its operands in a row are known. */
  callAt(inputs: readonly number[]): WindowCall;
}

export function bindWindow(
  operation: string,
  scope: Scope,
  { call, spec }: Windowed,
  intercept: Interceptor,
): BoundWindow {
  const { partitionBy } = spec;
  // SQL text turns out to have a direction of its own only once it is resolved.
  const orderBy = spec.orderBy.map((key) => (key.of.kind === 'order' ? key.of : key));
  let { frame } = spec;
  const measures = frame.unit === 'range' && (isOffset(frame.start) || isOffset(frame.end));
  const order = orderBy.map(({ of }) => {
    const scalar = bind(operation, scope, of, intercept);
    if (!measures) return scalar;
    if (isDecimal(scalar)) {
      // Doubles would miss a row that lies exactly on a bound, so the distances are counted in the last place.
      const unit = Number(`1e${scalar.scale}`);
      frame = { ...frame, start: frame.start * unit, end: frame.end * unit };
      return rounded(typeCall(of.name, 'multiply', [scalar, literal(unit, 'double')]));
    }
    return scalar.type === 'any'
      ? checked(scalar, 'double')
      : expectKind('rangeBetween with an offset', 'numbers', scalar);
  });
  const keys = partitionBy.map((key) => bind(operation, scope, key, intercept));
  const arrangement = { keys, order, directions: orderBy.map(({ direction }) => direction) };

  if (call.kind === 'aggregate') {
    const { callAt, ...aggregate } = bindAggregate(operation, scope, call, intercept);
    const { type } = aggregate;
    return {
      ...aggregate,
      arrangement,
      callAt: (inputs) => ({ kind: 'aggregate', call: callAt(inputs), frame, type }),
    };
  }
  const { function: name, parameter } = call;
  const operands = call.operands.map((operand) => bind(operation, scope, operand, intercept));
  return {
    ...WINDOW_FUNCTIONS[name].type(call.name, operandsFor(WINDOW_FUNCTIONS[name], operands)),
    arrangement,
    callAt: (inputs) => ({ kind: 'function', name, inputs, parameter, frame }),
  };
}
