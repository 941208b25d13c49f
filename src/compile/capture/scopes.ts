import type { AnyNode, Pattern } from 'acorn';
import { fullAncestor } from 'acorn-walk';

/** A node's ancestors from the root down, ending with the node itself. */
export type Lineage = readonly AnyNode[];

export function visit(root: AnyNode, visitor: (node: AnyNode, lineage: Lineage) => void): void {
  fullAncestor(root, (node, _state, lineage) => visitor(node as AnyNode, lineage as AnyNode[]));
}

const BLOCKS = /^(BlockStatement|StaticBlock|SwitchStatement|For(In|Of)?Statement)$/;

/** The names that each scope inside one function declares. */
export class Declarations {
  /** Functions declared in a block. In sloppy mode, and only there, they are also visible outside it. */
  readonly blockFunctions = new Set<string>();
  /** The name by which the function can refer to itself. `binds` leaves it out. */
  readonly ownName: string | undefined;
  readonly #names = new Map<AnyNode, Set<string>>();

  constructor(root: AnyNode) {
    this.ownName = 'id' in root && root.id?.type === 'Identifier' ? root.id.name : undefined;
    visit(root, (node, lineage) => this.#collect(node, lineage));
  }

  /** Whether a name, used at the end of `lineage`, refers to something declared inside the function. */
  binds(name: string, lineage: Lineage): boolean {
    return lineage.some(
      (node, i) =>
        this.#names.get(node)?.has(name) && !(node.type === 'SwitchStatement' && node.discriminant === lineage[i + 1]),
    );
  }

  #collect(node: AnyNode, lineage: Lineage): void {
    if (node.type === 'VariableDeclaration') {
      const scope = node.kind === 'var' ? bodyAround(lineage) : blockAround(lineage);
      for (const { id } of node.declarations) this.#declare(scope, id);
    } else if (node.type === 'CatchClause') {
      this.#declare(node, node.param);
    } else if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
      const block = blockAround(lineage);
      this.#declare(block, node.id);
      if (node.type === 'FunctionDeclaration' && node.id && block !== bodyAround(lineage)) {
        this.blockFunctions.add(node.id.name);
      }
    } else if (node.type === 'FunctionExpression' || node.type === 'ClassExpression') {
      if (lineage.length > 1) this.#declare(node, node.id);
    }
    if (!('params' in node)) return;
    for (const param of node.params) this.#declare(node, param);
    if (node.type !== 'ArrowFunctionExpression') this.#add(node, 'arguments');
  }

  #declare(scope: AnyNode, pattern: Pattern | null | undefined): void {
    if (pattern?.type === 'Identifier') this.#add(scope, pattern.name);
    else if (pattern?.type === 'AssignmentPattern') this.#declare(scope, pattern.left);
    else if (pattern?.type === 'RestElement') this.#declare(scope, pattern.argument);
    else if (pattern?.type === 'ArrayPattern') for (const element of pattern.elements) this.#declare(scope, element);
    else if (pattern?.type === 'ObjectPattern') {
      for (const part of pattern.properties) this.#declare(scope, part.type === 'Property' ? part.value : part);
    }
  }

  #add(scope: AnyNode, name: string): void {
    this.#names.set(scope, (this.#names.get(scope) ?? new Set<string>()).add(name));
  }
}

function blockAround(lineage: Lineage): AnyNode {
  return lineage.findLast((node) => BLOCKS.test(node.type)) as AnyNode;
}

/** Where `var` declares: a function's body, which its parameters' defaults cannot see. */
function bodyAround(lineage: Lineage): AnyNode {
  return lineage.findLast((node, i) => node.type === 'StaticBlock' || (i > 0 && 'params' in lineage[i - 1])) as AnyNode;
}

/** Whether the node at `lineage[at]` is assigned, updated or deleted. */
export function isWritten(lineage: Lineage, at: number = lineage.length - 1): boolean {
  const [node, parent] = [lineage[at], lineage[at - 1]];
  switch (parent?.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'ObjectPattern':
      return parent.properties.some((part) => (part.type === 'Property' ? part.value : part.argument) === node);
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'ChainExpression':
      return isWritten(lineage, at - 1);
    default:
      return false;
  }
}
