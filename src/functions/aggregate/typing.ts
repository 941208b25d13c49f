// The type rules that several families of aggregates share.
import { literal, typingOf } from '../../jit/expression/scalar.ts';
import { typeCall } from '../scalar/registry.ts';
import { expectKind } from '../typing.ts';
import type { AggregateFunction, TypedCall } from './definition.ts';

type Rule = AggregateFunction['type'];

export const givesCount: Rule = () => ({ type: 'integer', nullable: false });

/** One of the first operand's values, or null if there is none. */
export const givesValue: Rule = (_, [operand]) => ({ ...typingOf(operand), nullable: true });

export const givesList: Rule = (_, [{ type, fields }]) => ({
  type: 'array',
  nullable: false,
  element: type,
  fields: type === 'struct' ? fields : undefined,
});

/** A double from operands that are stored as numbers. */
export const givesDouble: Rule = (name, given) => {
  const operands = given.map((operand) =>
    // Dividing by one gives doubles, and refuses what is not a number.
    operand.type === 'any' || operand.type === 'bigint'
      ? typeCall(name, 'divide', [operand, literal(1, 'integer')])
      : expectKind(name, 'numbers', operand),
  );
  return { type: 'double', nullable: true, operands };
};

/** Whether the first operand is stored as numbers. */
export const takesNumbers = ({ types: [type] }: TypedCall): boolean => type === 'integer' || type === 'double';
