import { isBytes, isDate } from '../base/realms.ts';
import { isPlainObject } from '../base/values.ts';
import type { DataType, Schema } from './schema.ts';
import { isTypedArray } from './values/arrays.ts';
import { type DecimalType, isWide } from './values/decimals.ts';
import { millisOf } from './values/instants.ts';

export const DAY_MILLIS = 86_400_000;

/** A column's type, without its name. `element` is known for the arrays that aggregates make. */
export interface Typing {
  readonly type: DataType;
  readonly nullable: boolean;
  readonly element?: DataType;
  /**
   * Set for elements whose properties are columns too, while theirs is named `value`. See `openPositions`. Those that
   * are `optional` are missing from some rows, as on one side of an outer join.
   */
  readonly open?: 'values' | 'objects' | 'optional';
  /** Of a struct, or of the structs in an array, if they are known. */
  readonly fields?: Schema;
  /** Both are set for a decimal, whose type is `double`: see values/decimals.ts. */
  readonly precision?: number;
  readonly scale?: number;
  /** Why a file's column has this type and not the one that it nearly has, for an error that refuses the type. */
  readonly note?: string;
}

/** The end of a message that refuses a type. */
export const noteOf = ({ note }: Typing): string => (note === undefined ? '' : `: ${note}`);

/** What a type's name says. */
export type NamedType = Pick<Typing, 'type' | 'precision' | 'scale'>;

/** Of a decimal that a user names or a result has, as in Spark. A file may hold wider ones. */
export const MOST_PRECISION = 38;

export const TYPE_NAMES = 'integer double bigint boolean string date timestamp binary array struct null any';

export const isDecimal = <T extends Pick<Typing, 'scale'>>(typing: T): typing is T & DecimalType =>
  typing.scale !== undefined;

/** Reads a DataType, or `decimal(precision,scale)`. Undefined for anything else. */
export function parseType(name: unknown): NamedType | undefined {
  if (typeof name !== 'string') return undefined;
  if (TYPE_NAMES.split(' ').includes(name)) return { type: name as DataType };
  const [, digits, places = '0'] = /^decimal\( *(\d+) *(?:, *(\d+) *)?\)$/.exec(name) ?? [];
  const [precision, scale] = [Number(digits), Number(places)];
  const isValid = precision >= 1 && precision <= MOST_PRECISION && scale <= precision;
  return isValid ? { type: 'double', precision, scale } : undefined;
}

export const typeName = (typing: NamedType): string =>
  isDecimal(typing) ? `decimal(${typing.precision},${typing.scale})` : typing.type;

/** The narrowest decimal type that holds the values of both. */
export function commonDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  return { precision: Math.max(a.precision - a.scale, b.precision - b.scale) + scale, scale };
}

export const ANYTHING: Typing = { type: 'any', nullable: true };

/** Types that hold one another's values, each chain from narrowest to widest. */
const WIDENINGS: readonly (readonly DataType[])[] = [
  ['integer', 'bigint', 'double'],
  ['date', 'timestamp'],
];

export const isNumericType = (type: DataType): boolean => WIDENINGS[0].includes(type);
export const isTemporalType = (type: DataType): boolean => WIDENINGS[1].includes(type);

export function typeOfValue(value: unknown): DataType {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'double';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') return 'bigint';
  if (value == null) return 'null';
  if (Array.isArray(value)) return 'array';
  // Telling a Date of another realm is slow, and most objects are literals.
  if (Object.getPrototypeOf(value) === Object.prototype) return isWide(value) ? 'double' : 'struct';
  if (isDate(value)) {
    const time = millisOf(value) % DAY_MILLIS;
    return time === 0 ? 'date' : Number.isNaN(time) ? 'null' : 'timestamp';
  }
  if (isBytes(value)) return 'binary';
  if (!isPlainObject(value)) return 'any';
  return isWide(value) ? 'double' : 'struct';
}

/** The type that SQL converts both to, if there is one. */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  if (a === b || b === 'null') return a;
  if (a === 'null') return b;
  if (a === 'any' || b === 'any') return 'any';
  const chain = WIDENINGS.find((types) => types.includes(a) && types.includes(b));
  return chain?.[Math.max(chain.indexOf(a), chain.indexOf(b))];
}

/** The type that holds values of both types as they are. */
export function holdingType(a: DataType, b: DataType): DataType {
  const mixesBigInts = (a === 'bigint') !== (b === 'bigint') && a !== 'null' && b !== 'null';
  return mixesBigInts ? 'any' : (commonType(a, b) ?? 'any');
}

/** The narrowest type that holds all the values. */
export function inferTyping(values: ArrayLike<unknown>): Typing {
  if (isTypedArray(values)) {
    const tag = values[Symbol.toStringTag];
    return { type: tag.startsWith('Float') ? 'double' : tag.startsWith('Big') ? 'bigint' : 'integer', nullable: false };
  }
  let [type, nullable] = ['null' as DataType, false];
  for (let i = 0; i < values.length; i++) {
    const own = typeOfValue(values[i]);
    if (own === 'null') nullable = true;
    else if (own !== type && (own !== 'integer' || type !== 'double')) type = holdingType(type, own);
  }
  return { type, nullable };
}
