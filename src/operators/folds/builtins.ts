import type { BuiltinFold, UserFold } from '../../plan/folds.ts';
import type { Builtin } from './builtin.ts';
import { NUMBER_FOLDS } from './number-folds.ts';
import { VALUE_FOLDS } from './value-folds.ts';

/** A fold's functions, whoever wrote them. */
export type Definition = UserFold | Builtin;

const made = /* @__PURE__ */ new WeakMap<BuiltinFold, Builtin>();

export function builtinFor(fold: BuiltinFold): Builtin {
  const builtin = made.get(fold) ?? (NUMBER_FOLDS[fold.name] ?? VALUE_FOLDS[fold.name])(fold.parameter as never);
  made.set(fold, builtin);
  return builtin;
}

export function definitionOf(fold: UserFold | BuiltinFold): Definition {
  return fold.kind === 'builtin' ? builtinFor(fold) : fold;
}
