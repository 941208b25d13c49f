// Questions about types, for the survey of property names.
import ts from 'typescript';

const { Any, Unknown, NonPrimitive, Object: Structured } = ts.TypeFlags;

export const isOwn = (node) => !node.getSourceFile().isDeclarationFile;

/** A property or method that only Foldspar's source declares. A module's export is not one, nor a key of a Record. */
export const isOwnMember = (symbol) =>
  Boolean(symbol?.flags & ts.SymbolFlags.ClassMember) &&
  symbol.declarations?.length > 0 &&
  symbol.declarations.every(isOwn);

export const isObject = (type) => Boolean(type.flags & Structured) || type.isIntersection();

/** The members of a union, or of the union that a type parameter extends. */
export function casesOf(type) {
  const bound = type.checker.getBaseConstraintOfType(type) ?? type;
  return bound.isUnion() ? bound.types : [bound];
}

/** Whether a type says nothing of a value's properties. */
export const isOpaque = (type) =>
  casesOf(type).some(
    (each) => each.flags & (Any | Unknown | NonPrimitive) || type.checker.isEmptyAnonymousObjectType(each),
  );

export const argumentsOf = (type) =>
  type.objectFlags & ts.ObjectFlags.Reference ? type.checker.getTypeArguments(type) : [];

export const ownMembersOf = (type) =>
  casesOf(type)
    .filter(isObject)
    .flatMap((each) => each.getProperties().filter(isOwnMember));

/** As `ownMembersOf`, with those of all that the type holds. */
export function ownMembersWithin(root) {
  const types = new Set(casesOf(root));
  for (const type of types) {
    if (!isObject(type)) continue;
    const held = [
      ...ownMembersOf(type).map(root.checker.getTypeOfSymbol),
      ...argumentsOf(type),
      type.getStringIndexType(),
    ];
    for (const part of held.filter(Boolean).flatMap(casesOf)) types.add(part);
  }
  return [...types].flatMap(ownMembersOf);
}

/** Makes a function that takes the types of a value and of its destination, and visits each new pair of their parts. */
export function pairingTypes(checker, visit) {
  const seen = new Map();
  const pair = (source, target) => {
    if (!source || !target) return;
    for (const from of casesOf(source).filter(isObject)) {
      const met = seen.get(from) ?? seen.set(from, new Set([from])).get(from);
      for (const to of casesOf(target).filter(isObject)) if (!met.has(to) && met.add(to)) pairParts(from, to);
    }
  };
  const pairParts = (from, to) => {
    if (from.target === to.target && argumentsOf(from).length > 0) {
      for (const [i, argument] of argumentsOf(from).entries()) pair(argument, argumentsOf(to)[i]);
      return;
    }
    visit(from, to);
    pair(from.getStringIndexType(), to.getStringIndexType());
    pair(from.getNumberIndexType(), to.getNumberIndexType() ?? argumentsOf(to)[0]);
    for (const member of from.getProperties()) {
      const counterpart = to.getProperty(member.name);
      if (!isOwnMember(member) && !isOwnMember(counterpart)) continue;
      pair(
        checker.getTypeOfSymbol(member),
        counterpart ? checker.getTypeOfSymbol(counterpart) : to.getStringIndexType(),
      );
    }
    const [[given], [expected]] = [from.getCallSignatures(), to.getCallSignatures()];
    if (!given || !expected) return;
    pair(given.getReturnType(), expected.getReturnType());
    for (const [i, parameter] of given.parameters.slice(0, expected.parameters.length).entries())
      pair(checker.getTypeOfSymbol(expected.parameters[i]), checker.getTypeOfSymbol(parameter));
  };
  return pair;
}
