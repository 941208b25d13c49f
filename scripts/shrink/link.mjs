import { posix } from 'node:path';
import { parseModule } from './syntax.mjs';

const alias = (name, as) => (name === as ? name : `${name} as ${as}`);

/** Has one chunk export its variables under their own names, in their own order, and its importers follow. */
export function dropExportAliases(exporter, chunks) {
  const { body } = parseModule(exporter.code);
  const { specifiers, start } = body.at(-1);
  const variables = new Map(specifiers.map(({ local, exported }) => [exported.name, local.name]));
  const declared = body.flatMap(({ declarations = [] }) => declarations.map(({ id }) => id.name));
  const names = [...new Set(variables.values())].sort((a, b) => declared.indexOf(a) - declared.indexOf(b));
  exporter.code = `${exporter.code.slice(0, start)}export{${names}};`;
  for (const chunk of chunks) {
    if (chunk.dynamicImports.includes(exporter.fileName))
      throw new Error(`${chunk.fileName} loads on demand a module that ${exporter.fileName} always has`);
    const isExporter = (path) => posix.join(posix.dirname(chunk.fileName), path) === exporter.fileName;
    const links = parseModule(chunk.code).body.filter(({ source }) => source && isExporter(source.value));
    for (const { start, end, imported, local, exported } of links.flatMap((link) => link.specifiers).reverse()) {
      const [from, as] = imported ? [imported, local] : [local, exported];
      chunk.code = chunk.code.slice(0, start) + alias(variables.get(from.name), as.name) + chunk.code.slice(end);
    }
  }
}

/** No module has an effect, and the package says so. esbuild warns its users of an import that only keeps an order. */
export function dropBareImports(chunk) {
  const isBare = ({ type, specifiers }) => type === 'ImportDeclaration' && specifiers.length === 0;
  for (const { start, end } of parseModule(chunk.code).body.filter(isBare).reverse())
    chunk.code = chunk.code.slice(0, start) + chunk.code.slice(end);
}
