import { invalidArgument } from '../../../base/checks.ts';
import { FoldsparError } from '../../../base/errors.ts';
import { isMap } from '../../../base/realms.ts';
import { ANYTHING } from '../../../columns/data-types.ts';
import { fieldOf, hasFields } from '../../../columns/values/nested.ts';
import { type Call, type Scalar, struct, typingOf } from '../../../jit/expression/scalar.ts';
import type { Family } from '../../signature.ts';
import {
  type CallTyping,
  hasUntypedOperand,
  mismatch,
  type ScalarFunction,
  shorthand,
  strict,
  type UntypedCall,
} from '../definition.ts';
import { constantIn, expectConstant } from '../operands.ts';

function fieldTyping({ name, operands: [whole, key] }: UntypedCall): CallTyping | Scalar {
  const wanted = expectConstant(name, "a field's name", key);
  const { type, element = 'any', fields } = whole;
  if (!['struct', 'any', 'null'].includes(type === 'array' ? element : type)) {
    const found = type === 'array' ? `is an array of ${element}` : `has the type ${type}`;
    throw new FoldsparError('TYPE_MISMATCH', `${name} needs a struct, but ${whole.name} ${found}`);
  }
  const position = fields?.findIndex((field) => field.name === wanted) ?? -1;
  if (fields && position < 0) {
    const known = fields.map((field) => field.name).join(', ');
    throw new FoldsparError('UNKNOWN_COLUMN', `${whole.name} has no field '${wanted}'. Fields: ${known || 'none'}.`);
  }
  if (whole.kind === 'pack' && position >= 0) return whole.operands[position];
  const field = fields?.[position];
  if (type === 'array')
    return { type, element: field?.type, fields: field?.type === 'struct' ? field.fields : undefined };
  return { ...typingOf(field ?? ANYTHING), nullable: whole.nullable || (field?.nullable ?? true) };
}

/** The name of the field that a call reads from its first operand, if that is all that it does. */
export const fieldRead = (scalar: Scalar): string | undefined =>
  scalar.kind === 'call' && scalar.operator === 'getField' ? (constantIn(scalar.operands[1]) as string) : undefined;

function distinctStruct(name: string, operands: readonly Scalar[], names: readonly string[]): Scalar {
  const repeated = names.find((each, i) => names.indexOf(each) !== i);
  if (repeated === undefined) return { ...struct(operands, names), name };
  throw new FoldsparError('INVALID_ARGUMENT', `${name}: several fields are named '${repeated}': rename one with as`);
}

/** A wide decimal would reach a user as it is held. */
const ROUNDS_DECIMALS = { exactDecimals: false };

export const STRUCTS = {
  getField: {
    sql: [],
    arity: 2,
    spell: ([a, field]) => `${a}.${field}`,
    doc: {
      usage: 'column.getField(name)',
      summary:
        "A struct's field, or an array of it for an array of structs. `'address.city'` is the same, named `city`.",
      example: "F.col('address').getField('city')",
    },
    type: fieldTyping,
    canFail: (call) => hasUntypedOperand(call) || (call.type === 'array' && call.element === undefined),
    evaluate: strict((call: Call) => {
      const read = (whole: unknown, name: unknown): unknown => {
        if (isMap(whole)) return whole.get(name) ?? null;
        return whole == null || hasFields(whole) ? fieldOf(whole, name as string) : mismatch(call, whole, 'a struct');
      };
      return (whole, name) => (Array.isArray(whole) ? whole.map((item) => read(item, name)) : read(whole, name));
    }),
    batched: (call) => ({
      javascript: 'picks a field',
      open: () => (whole) =>
        whole.kind === 'record' ? whole.items[whole.names.indexOf(fieldRead(call) as string)] : undefined,
    }),
  },
  struct: {
    sql: ['struct'],
    arity: 1,
    variadic: true,
    namesOperands: true,
    doc: {
      usage: 'F.struct(...columns)',
      summary: 'An object with a field for each column, under its name. One that has none is `col1`, `col2` and so on.',
      example: "F.struct('price', F.upper('name').as('loud'))",
    },
    ...shorthand(({ name, operands, parameter }) => {
      const names = (parameter as (string | undefined)[]).map((given, i) => given ?? `col${i + 1}`);
      return distinctStruct(name, operands, names);
    }),
    ...ROUNDS_DECIMALS,
  },
  namedStruct: {
    sql: ['named_struct'],
    arity: 2,
    variadic: true,
    doc: {
      usage: 'F.namedStruct(name, column, ...)',
      summary: 'The same, from names and columns in turn.',
      example: "F.namedStruct('cost', 'price', 'one', 1)",
    },
    ...shorthand(({ name, operands }) => {
      if (operands.length % 2 === 1) throw invalidArgument(name, 'an even number of arguments', operands.length);
      const [names, values] = [0, 1].map((side) => operands.filter((_, i) => i % 2 === side));
      return distinctStruct(
        name,
        values,
        names.map((each) => expectConstant(name, "a field's name", each)),
      );
    }),
    ...ROUNDS_DECIMALS,
  },
} satisfies Family<ScalarFunction>;
