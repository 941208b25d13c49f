import type { AnyNode, BlockStatement, Pattern, Statement, VariableDeclaration } from 'acorn';
import { recursive } from 'acorn-walk';
import { refuse } from '../proof.ts';
import type { Scope } from './scope.ts';
import { UNDEFINED } from './values.ts';

/** The variables that a pattern declares. */
export function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn(part.type === 'Property' ? part.value : part));
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}

function declaredBy({ declarations }: VariableDeclaration): string[] {
  return declarations.flatMap(({ id }) => namesIn(id));
}

export function declareAll(scope: Scope, names: readonly string[], constant = false): void {
  for (const name of names) scope.declare(name, constant);
}

/** The scope of a block: its `let` and `const` variables exist from its start, but cannot be used yet. */
export function blockScope(parent: Scope, parts: readonly (AnyNode | null | undefined)[]): Scope {
  const scope = parent.child();
  for (const part of parts) {
    if (part?.type === 'ClassDeclaration') scope.declare(part.id?.name ?? '');
    if (part?.type !== 'VariableDeclaration' || part.kind === 'var') continue;
    if (part.kind !== 'let' && part.kind !== 'const') refuse(`it uses a ${part.kind} declaration`);
    declareAll(scope, declaredBy(part), part.kind === 'const');
  }
  return scope;
}

/** The scope of a function's body, with its `var` variables and its functions hoisted. */
export function bodyScope(parameters: Scope, body: BlockStatement): Scope {
  const scope = blockScope(parameters, body.body);
  for (const name of varsIn(body)) scope.declare(name, false, parameters.own(name) ?? UNDEFINED);
  for (const node of body.body) {
    if (node.type === 'FunctionDeclaration') scope.declare(node.id.name, false, { kind: 'function', node, scope });
  }
  return scope;
}

const hoisted = new WeakMap<BlockStatement, readonly string[]>();

function varsIn(body: BlockStatement): readonly string[] {
  const cached = hoisted.get(body);
  if (cached) return cached;
  const names: string[] = [];
  recursive(body, undefined, {
    Expression() {},
    VariableDeclaration(node) {
      if (node.kind === 'var') names.push(...declaredBy(node));
    },
    FunctionDeclaration(node) {
      // How far such a function is hoisted depends on whether the code is strict.
      if (!body.body.includes(node as Statement)) refuse('it declares a function inside a block');
    },
  });
  hoisted.set(body, names);
  return names;
}
