import {
  type AnyNode,
  type ArrowFunctionExpression,
  type ClassExpression,
  type FunctionExpression,
  type MethodDefinition,
  type Options,
  parseExpressionAt,
} from 'acorn';
import { BoundedCache } from '../base/bounded-cache.ts';
import type { AnyFunction } from '../base/values.ts';
import { findReferences, type References } from './capture/references.ts';

export type FunctionNode = ArrowFunctionExpression | FunctionExpression | ClassExpression;

export interface FunctionSyntax extends References {
  readonly source: string;
  /** Its positions index `source`. A method, getter or setter is a FunctionExpression that starts at its parameters. */
  readonly node: FunctionNode;
  readonly isMethod: boolean;
}

// A function's text is parsed without the class or module around it.
const OPTIONS: Options = {
  ecmaVersion: 'latest',
  allowSuperOutsideMethod: true,
  allowImportExportEverywhere: true,
  checkPrivateFields: false,
};

const parsed = /* @__PURE__ */ new BoundedCache<FunctionSyntax | undefined>(1024);

/** Undefined for a function that has no source, such as a native or bound one. Equal sources share one result. */
export function parseFunction(fn: AnyFunction): FunctionSyntax | undefined {
  return parseSource(sourceOf(fn));
}

export function sourceOf(fn: AnyFunction): string {
  return Function.prototype.toString.call(fn);
}

export function parseSource(source: string): FunctionSyntax | undefined {
  return parsed.get(source, analyse);
}

function analyse(source: string): FunctionSyntax | undefined {
  const expression = parseWhole(source);
  const isMethod = !expression || !/^(ArrowFunction|Function|Class)Expression$/.test(expression.type);
  const node = isMethod ? parseMethod(source) : (expression as FunctionNode);
  return node && { source, node, isMethod, ...findReferences(node) };
}

function parseWhole(text: string): AnyNode | undefined {
  try {
    const node = parseExpressionAt(text, 0, OPTIONS);
    return node.end === text.length ? node : undefined;
  } catch {
    return undefined;
  }
}

/** Only an object literal admits a sloppy method, and only a class a private one. */
function parseMethod(source: string): FunctionExpression | undefined {
  const opening = source.startsWith('#') ? 'class{' : '{';
  const holder = parseWhole(`${opening}${source}}`);
  if (holder?.type !== 'ObjectExpression' && holder?.type !== 'ClassExpression') return undefined;
  const [member] = holder.type === 'ObjectExpression' ? holder.properties : holder.body.body;
  const { value } = member as MethodDefinition;
  shift(value, -opening.length, new Set());
  return value;
}

function shift(node: unknown, by: number, seen: Set<object>): void {
  if (typeof node !== 'object' || node === null || seen.has(node)) return;
  seen.add(node);
  if ('start' in node) {
    (node as AnyNode).start += by;
    (node as AnyNode).end += by;
  }
  for (const child of Object.values(node)) shift(child, by, seen);
}
