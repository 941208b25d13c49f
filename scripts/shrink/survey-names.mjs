// Finds the property names that nothing but Foldspar's own code can observe, and that only by spelling them out.
// A name is judged as a whole: one use that the types do not show to be internal keeps it everywhere.
import ts from 'typescript';
import { casesOf, isOpaque, isOwn, isOwnMember, ownMembersOf, ownMembersWithin, pairingTypes } from './types.mjs';

/** The host's functions that take any object, and do the same whatever its properties are called. */
const BLIND_TO_NAMES = /^(Object\.(assign|freeze|values)|Array\.isArray)$/;
/** Those that look at an object's own keys, and no deeper. */
const SHALLOW = /^(Object|Reflect)\./;
const COMPARISONS = [ts.SyntaxKind.EqualsEqualsEqualsToken, ts.SyntaxKind.ExclamationEqualsEqualsToken];

const isDefinition = (node) => ts.isObjectLiteralElementLike(node) || ts.isClassElement(node) || ts.isParameter(node);
const isPackage = ({ text }) => !/^[.#]/.test(text);
const nameOf = ({ name }) => name;

/** `uses` counts the mentions of each property name in `files`. `kept` gives, for each that must stay, a reason why. */
export function surveyNames(program, files) {
  const checker = program.getTypeChecker();
  const typeAt = (node) => checker.getTypeAtLocation(node);
  const [uses, kept, read] = [new Map(), new Map(), new Set()];
  /** Members that a type assertion promises, and those that one of Foldspar's own objects is seen to supply. */
  const [promised, supplied] = [new Set(), new Set()];

  const keep = (names, reason) => {
    for (const name of names) if (!kept.has(name)) kept.set(name, reason);
  };

  const flow = pairingTypes(checker, (from, to) => {
    if (to.getStringIndexType()) keep(ownMembersOf(from).map(nameOf), 'it is a key of a table');
    if (from.getStringIndexType()) keep(ownMembersOf(to).map(nameOf), 'it is a key of a table');
    for (const member of from.getProperties()) {
      const counterpart = to.getProperty(member.name);
      if (!counterpart) continue;
      if (isOwnMember(member) !== isOwnMember(counterpart)) keep([member.name], 'a foreign type has it too');
      else if (member.declarations?.some(isDefinition))
        for (const node of counterpart.declarations ?? []) supplied.add(node);
    }
  });

  /** `holder` is the type that it is read from or written to. A definition has none. */
  function mention(name, holder) {
    uses.set(name, (uses.get(name) ?? 0) + 1);
    if (!holder) return;
    read.add(name);
    const found = casesOf(holder).flatMap((type) => checker.getApparentType(type).getProperty(name) ?? []);
    if (found.length === 0 || !found.every(isOwnMember)) keep([name], 'it is used on a foreign type');
  }

  function visitString(node) {
    const { parent, text } = node;
    const operator = parent.operatorToken?.kind;
    if (operator === ts.SyntaxKind.InKeyword && parent.left === node) {
      const holder = typeAt(parent.right);
      if (casesOf(holder).every((type) => ownMembersOf(type).length > 0)) return mention(text, holder);
    }
    const isTag = COMPARISONS.includes(operator) || ts.isCaseClause(parent) || parent.name?.text === 'kind';
    if (!isTag) keep([text], 'it is also a string');
  }

  function visitCall(node) {
    const callee = node.expression.getText();
    const { declaration } = checker.getResolvedSignature(node) ?? {};
    if ((declaration && isOwn(declaration)) || BLIND_TO_NAMES.test(callee)) return;
    const membersSeen = SHALLOW.test(callee) ? ownMembersOf : ownMembersWithin;
    for (const argument of node.arguments ?? []) {
      const wanted = checker.getContextualType(argument);
      if (!wanted || isOpaque(wanted)) keep(membersSeen(typeAt(argument)).map(nameOf), `it is given to ${callee}`);
    }
  }

  function promise(type) {
    for (const member of ownMembersWithin(type)) promised.add(member);
  }

  function visitAssertion(node) {
    let { expression } = node;
    while (ts.isAsExpression(expression) || ts.isParenthesizedExpression(expression)) ({ expression } = expression);
    const isNever = typeAt(node).flags & ts.TypeFlags.Never;
    const [given, wanted] = [typeAt(expression), (isNever && checker.getContextualType(node)) || typeAt(node)];
    promise(wanted);
    convert(given, wanted);
  }

  function convert(given, wanted) {
    if (given.flags & ts.TypeFlags.Any) keep(ownMembersWithin(wanted).map(nameOf), 'it comes from an untyped value');
    flow(given, wanted);
  }

  function visitUse(node) {
    const { parent, name } = node;
    if (ts.isPropertyAccessExpression(node)) mention(name.text, typeAt(node.expression));
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent) && !node.dotDotDotToken)
      mention((node.propertyName ?? name).text, typeAt(parent));
    else if ((ts.isObjectLiteralElementLike(node) || ts.isClassElement(node)) && name && ts.isIdentifier(name))
      mention(name.text, ts.isAssignmentTarget(parent) && checker.getTypeOfAssignmentPattern(parent));
    else if (ts.isStringLiteralLike(node)) visitString(node);
    else if (ts.isElementAccessExpression(node) || ts.isForInStatement(node)) {
      const keys = node.argumentExpression && casesOf(typeAt(node.argumentExpression));
      const isIndex = keys?.every(({ flags }) => flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.ESSymbolLike));
      if (!isIndex) keep(ownMembersOf(typeAt(node.expression)).map(nameOf), 'it is reached by a computed key');
    } else if (ts.isCallOrNewExpression(node)) visitCall(node);
    else if (ts.isAsExpression(node)) visitAssertion(node);
    else if (ts.isTypePredicateNode(node) && node.type) promise(typeAt(node.type));
    else if (ts.isHeritageClause(node)) for (const base of node.types) flow(typeAt(parent), typeAt(base));
  }

  function visit(node) {
    if (ts.isInterfaceDeclaration(node) || ts.isImportDeclaration(node)) return;
    visitUse(node);
    if (ts.isTypeNode(node)) return;
    const wanted = ts.isExpressionNode(node) && checker.getContextualType(node);
    // A destructuring pattern implies a type of its own, whose names are judged as mentions.
    if (wanted && !wanted.pattern) convert(typeAt(node), wanted);
    ts.forEachChild(node, visit);
  }

  /** Code that works with a package may imitate the package's objects, in ways that no type shows. */
  function keepDeclared(node) {
    if (ts.isTypeElement(node) || ts.isObjectLiteralElementLike(node)) keep([node.name?.text], 'a package may use it');
    ts.forEachChild(node, keepDeclared);
  }

  files.forEach(visit);
  files.filter(({ imports }) => imports.some(isPackage)).forEach(keepDeclared);
  keep(
    [...uses.keys()].filter((name) => !read.has(name)),
    'only foreign code can read it',
  );
  const isSupplied = ({ declarations }) => declarations.some((node) => isDefinition(node) || supplied.has(node));
  keep([...promised].filter((member) => !isSupplied(member)).map(nameOf), 'only a foreign object can have it');
  return { uses, kept };
}
