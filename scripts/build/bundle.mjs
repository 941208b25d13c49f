import { build } from 'rolldown';
import { withoutDocs } from './without-docs.mjs';

/** The code is ASCII, which engines read faster and a page's encoding cannot spoil. */
const minifying = (keepNames, removeWhitespace) => ({
  compress: { keepNames },
  mangle: { keepNames },
  codegen: { asciiOnly: true, removeWhitespace },
});

/** Classes keep their names, which consoles and error messages show. */
export const MINIFIED = minifying({ class: true, function: false }, true);
/** Most of an import is spent scanning the code, so it is shortened. It keeps the names and lines of a stack trace. */
export const TRACEABLE = minifying({ class: true, function: true }, false);

/** Bundles sources for a `platform`, 'node' or 'browser', with rolldown's options. Gives the chunks, entries first. */
export async function bundle({ platform, conditions = [], plugins = [], output, ...options }) {
  const { output: files } = await build({
    platform,
    plugins: [withoutDocs, ...plugins],
    resolve: { conditionNames: [...conditions, platform, 'import', 'default'] },
    transform: { target: 'es2022' },
    checks: { bundlerTimings: false, ineffectiveDynamicImport: false },
    // Such as for an import that is not found, which would otherwise be left for users to meet.
    onwarn(warning) {
      throw new Error(warning.message);
    },
    ...options,
    // Jest runs CommonJS where `import()` does not work.
    output: { comments: false, strict: true, dynamicImportInCjs: false, ...output },
  });
  return files.filter(({ type }) => type === 'chunk');
}
