import ts from 'typescript';

/** Does what `tsc` does, and returns the program, whose types the browser build goes on to ask about. */
export function compile() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(fileNames, options);
  const faults = ts.sortAndDeduplicateDiagnostics([
    ...ts.getPreEmitDiagnostics(program),
    ...program.emit().diagnostics,
  ]);
  if (faults.length > 0)
    throw new Error(`src/ did not compile:\n${ts.formatDiagnostics(faults, ts.createCompilerHost(options))}`);
  return program;
}
