import type { BuiltinFold, UserFold } from '../../plan/folds.ts';
import type { Builtin } from './builtin.ts';
import { NUMBER_FOLDS } from './number-folds.ts';
import { VALUE_FOLDS } from './value-folds.ts';

/** A fold's functions, whoever wrote them. */
export type Definition = UserFold | Builtin;

export function builtinFor({ name, parameter }: BuiltinFold): Builtin {
  return (NUMBER_FOLDS[name] ?? VALUE_FOLDS[name])(parameter as never);
}

export function definitionOf(fold: UserFold | BuiltinFold): Definition {
  return fold.kind === 'builtin' ? builtinFor(fold) : fold;
}
