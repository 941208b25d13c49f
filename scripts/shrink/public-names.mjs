import ts from 'typescript';

/** The names of all the members that a user's compiler can reach from these declaration files' exports. */
export function publicNames(entries) {
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const exportsOf = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const symbols = new Set(entries.flatMap(exportsOf));
  const names = new Set();
  const visit = (node) => {
    if (ts.isTypeElement(node) || ts.isClassElement(node)) names.add(node.name?.text);
    if (ts.isStringLiteral(node)) names.add(node.text);
    if (ts.isIdentifier(node)) symbols.add(checker.getSymbolAtLocation(node));
    ts.forEachChild(node, visit);
  };
  for (const symbol of symbols) {
    if (symbol?.flags & ts.SymbolFlags.Alias) symbols.add(checker.getAliasedSymbol(symbol));
    else symbol?.declarations?.forEach(visit);
  }
  return names;
}
