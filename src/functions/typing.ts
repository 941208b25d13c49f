// What type rules are made of.

import { FoldsparError } from '../base/errors.ts';
import {
  ANYTHING,
  commonDecimal,
  commonType,
  isDecimal,
  isNumericType,
  isTemporalType,
  MOST_PRECISION,
  type NamedType,
  noteOf,
  type Typing,
  typeName,
  typeOfValue,
} from '../columns/data-types.ts';
import type { DataType } from '../columns/schema.ts';
import { type DecimalType, decimalOf, NARROW_DIGITS, typeOfDecimal } from '../columns/values/decimals.ts';
import { isAbsent } from '../columns/values/instants.ts';
import { call, type Literal, literal, type Scalar } from '../jit/expression/scalar.ts';
import { castValue } from './scalar/cast-value.ts';
import type { Signature } from './signature.ts';

const KINDS = {
  numbers: isNumericType,
  dates: isTemporalType,
  booleans: (type: DataType) => type === 'boolean',
  text: (type: DataType) => type === 'string',
};

export type Kind = keyof typeof KINDS;

/** Refuses an operand that is known to be of another kind. One of the type 'any' is checked as it is computed. */
export function expectKind(what: string, kind: Kind, operand: Scalar): Scalar {
  const { type, name } = operand;
  if (type === 'any' && kind === 'booleans') return checked(operand, 'boolean');
  if (type === 'any' || type === 'null' || KINDS[kind](type)) return operand;
  throw new FoldsparError('TYPE_MISMATCH', `${what} needs ${kind}, but ${name} has the type ${type}${noteOf(operand)}`);
}

/** A conversion that the user did not write, and which so has its operand's name. */
function converted(operator: string, scalar: Scalar, to: Omit<Typing, 'nullable'>): Scalar {
  return { ...call(operator, { ...to, nullable: scalar.nullable }, [scalar]), name: scalar.name };
}

/** The scalar as a type, which each of its values is checked to be. A decimal is rounded to its scale. */
export function checked(scalar: Scalar, to: DataType | NamedType): Scalar {
  const { type, precision, scale } = typeof to === 'string' ? ({ type: to } as NamedType) : to;
  if (typeName(scalar) === typeName({ type, precision, scale })) return scalar;
  if (scale !== undefined) return converted('cast', scalar, { type, precision, scale });
  return scalar.type === type || type === 'any' ? rounded(scalar) : converted('check', rounded(scalar), { type });
}

/** A decimal as the nearest double, and any other scalar as it is. */
export const rounded = (scalar: Scalar): Scalar =>
  isDecimal(scalar) ? converted('ordinary', scalar, { type: 'double' }) : scalar;

/** The operands as the entry of a function takes them. */
export const operandsFor = ({ exactDecimals }: Signature, operands: readonly Scalar[]): readonly Scalar[] =>
  exactDecimals ? operands : operands.map(rounded);

/** The scalar as a user is given it: no value has more digits than a number or a Date shows. */
export function ordinary(scalar: Scalar): Scalar {
  const { type, element, fields, precision = 0 } = scalar;
  const holdsMore = precision > NARROW_DIGITS || holdsTimestamps(scalar);
  return holdsMore ? converted('ordinary', scalar, { type, element, fields }) : scalar;
}

const holdsTimestamps = ({ type, element, fields = [] }: Typing): boolean =>
  type === 'timestamp' || element === 'timestamp' || fields.some(holdsTimestamps);

/** The decimal type that holds every value of a typing, if one does. A short constant counts as it is spelled. */
function decimalTypeOf(typing: Typing): DecimalType | undefined {
  if (isDecimal(typing)) return { precision: typing.precision, scale: typing.scale };
  const { value } = typing as Partial<Literal>;
  if (typeof value === 'bigint' || Number.isFinite(value)) {
    const type = typeOfDecimal(value as number | bigint);
    return typing.type !== 'double' || isShort(value as number, type) ? type : undefined;
  }
  const precision = WHOLE_DIGITS[typing.type];
  return precision ? { precision, scale: 0 } : undefined;
}

/** Short enough to be what the user meant, and to leave room for the other operand's digits. */
const isShort = (value: number, { scale }: DecimalType): boolean =>
  scale <= 18 && Math.abs(value) < 1e20 && Number(value.toPrecision(NARROW_DIGITS)) === value;

const WHOLE_DIGITS: Partial<Record<DataType, number>> = { null: 1, integer: 16, bigint: 20 };

/** Each typing as a decimal type, if one of them is a decimal and none of the others is approximate. */
export function decimalTypesOf(typings: readonly Typing[]): DecimalType[] | undefined {
  const types = typings.some(isDecimal) ? typings.map(decimalTypeOf) : [undefined];
  return types.every((type) => type !== undefined) ? types : undefined;
}

/** Where the digits of all would be too many, there are fewer before the point, and `widen` checks each value. */
function unifyDecimals(typings: readonly Typing[]): DecimalType | undefined {
  const types = decimalTypesOf(typings.filter(({ type }) => type !== 'null'));
  if (!types) return undefined;
  const { precision, scale } = types.reduce(commonDecimal);
  return { precision: Math.min(precision, Math.max(MOST_PRECISION, ...types.map((type) => type.precision))), scale };
}

export function unify(what: string, typings: readonly Typing[]): Typing {
  const type = typings.reduce<DataType>((sofar, next) => {
    const common = commonType(sofar, next.type);
    if (common) return common;
    throw new FoldsparError('TYPE_MISMATCH', `${what} mixes the types ${sofar} and ${next.type}: use cast`);
  }, 'null');
  return {
    type,
    nullable: typings.some(({ nullable }) => nullable),
    ...commonParts(typings),
    ...unifyDecimals(typings),
  };
}

/** What is known of the elements and the fields of them all. Nothing converts those, so a part whose types differ is `any`. */
function commonParts(typings: readonly Typing[]): Pick<Typing, 'element' | 'fields'> {
  const known = typings.filter(({ type }) => type !== 'null');
  const shapeOf = ({ element, fields }: Typing): string => JSON.stringify([element, fields?.map(({ name }) => name)]);
  const { element, fields } = known[0] ?? {};
  if (known.some((typing) => typing.element !== element)) return { element: undefined };
  if (!fields || known.some((typing) => shapeOf(typing) !== shapeOf(known[0]))) return { element };
  return {
    element,
    fields: fields.map(({ name }, i) => {
      const parts = known.map((typing) => typing.fields?.[i] as Typing);
      const [first = parts[0], ...others] = parts.filter(({ type }) => type !== 'null');
      if (others.some((part) => typeName(part) !== typeName(first))) return { name, ...ANYTHING };
      return {
        ...first,
        name,
        fields: undefined,
        ...commonParts(parts),
        nullable: parts.some(({ nullable }) => nullable),
      };
    }),
  };
}

/** The scalar as the wider type that `unify` found. Only bigints and wide decimals are stored differently. */
export function widen(scalar: Scalar, { type, precision, scale }: NamedType): Scalar {
  if (precision === undefined || scale === undefined) {
    // Where a date starts depends on the zone. A constant Date is an instant already.
    const starts = scalar.type === 'date' && type === 'timestamp' && scalar.kind !== 'literal';
    const converts = starts || (scalar.type !== type && [scalar.type, type].includes('bigint') && type !== 'any');
    return converts ? converted('cast', scalar, { type }) : rounded(scalar);
  }
  const own = decimalTypeOf(scalar);
  const fits = scalar.type === 'null' || (own && own.precision - own.scale <= precision - scale);
  if (fits && scalar.type !== 'bigint') return scalar;
  if (fits && scalar.kind === 'literal')
    return { ...literal(decimalOf(scalar.value as bigint, 0), type), precision, scale, name: scalar.name };
  return converted('cast', scalar, { type, precision, scale });
}

/** A constant that is to be compared with `other`. Text stands for a date where one is expected. */
export function comparable(what: string, value: unknown, other: Typing): unknown {
  const result =
    typeof value === 'string' && isTemporalType(other.type)
      ? castValue(value, { type: 'string' }, other, what)
      : isAbsent(value)
        ? null
        : value;
  unify(what, [other, { type: typeOfValue(result), nullable: false }]);
  return typeof result === 'bigint' && isDecimal(other) ? decimalOf(result, 0) : result;
}
