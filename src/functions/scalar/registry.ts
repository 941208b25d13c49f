import { isPlainObject } from '../../base/values.ts';
import { formatValue } from '../../columns/values/format.ts';
import { type Call, call, partsOf, type Scalar } from '../../jit/expression/scalar.ts';
import { called } from '../signature.ts';
import { operandsFor } from '../typing.ts';
import type { Batched, UntypedCall } from './definition.ts';
import { SCALARS, type ScalarName } from './families.ts';

export { SCALARS, type ScalarName };

/** Checks and converts the operands, and finds the type of the result. `name` is the call as written. */
export function typeCall(name: string, operator: ScalarName, given: readonly Scalar[], parameter?: unknown): Scalar {
  const operands = operandsFor(SCALARS[operator], given);
  const build: UntypedCall['build'] = (other, ...rest) => typeCall(name, other as ScalarName, ...rest);
  const typing = SCALARS[operator].type({ name, operands, parameter, build });
  if ('kind' in typing) return typing;
  const nullable = operands.some((operand) => operand.nullable);
  return { ...call(operator, { type: typing.type, nullable }, operands, parameter), name, ...typing };
}

/** Whether computing a scalar could raise an error or calls a user's function, so that it must see no other rows. */
export function canFail(scalar: Scalar): boolean {
  return partsOf(scalar).some((part) => {
    if (part.kind === 'call') return SCALARS[part.operator].canFail(part);
    return part.kind === 'apply' || (part.kind === 'input' && part.required);
  });
}

/** The scalar with each call named afresh from its operands, for one that a rule has taken apart or moved. */
export function respelled(scalar: Scalar): Scalar {
  if (scalar.kind === 'literal') return { ...scalar, name: scalar.name ?? formatValue(scalar.value) };
  if (scalar.kind !== 'call') return scalar;
  const operands = scalar.operands.map(respelled);
  const { sql, spell } = SCALARS[scalar.operator];
  // `spell` takes a parameter as it was written, which an object no longer is.
  const spelling = (!isPlainObject(scalar.parameter) && spell) || called(sql[0] ?? scalar.operator);
  const names = operands.map(({ name }) => name ?? '');
  const isConversion = sql.length === 0 && operands.length === 1;
  return { ...scalar, operands, name: isConversion ? names[0] : spelling(names, scalar.parameter as never) };
}

/** Whether the IR has this call for these types. Its operands may still turn out to be stored unsuitably. */
export function lowers(scalar: Call): boolean {
  const { lower, lowersIf, lowersText } = SCALARS[scalar.operator];
  const types = [scalar, ...scalar.operands].map(({ type }) => type);
  if (!lower || types.some((type) => ['bigint', 'binary', 'array', 'struct'].includes(type))) return false;
  return (lowersText || !types.includes('string')) && (lowersIf?.(scalar) ?? true);
}

/** Whether the call is its operand as it stands, if that is stored as numbers. */
export function passesNumbers(scalar: Call): boolean {
  return SCALARS[scalar.operator].passesNumbers?.(scalar) ?? false;
}

/** The call's own way with whole columns, if it has one. */
export function batchedOf(scalar: Call): Batched | undefined {
  return scalar.operands[0]?.kind === 'literal' ? undefined : SCALARS[scalar.operator].batched?.(scalar);
}
