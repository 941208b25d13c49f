// Compiles AssemblyScript and embeds each binary in a module, so that users never have a .wasm file to locate.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

export async function buildKernels(entry, output, flags = []) {
  let binary;
  const { error, stderr } = await asc.main([entry, '--outFile', 'kernels.wasm', ...flags], {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${entry} did not compile:\n${stderr}`);
  const base64 = Buffer.from(binary).toString('base64');
  writeFileSync(output, `// Built from ${entry}.\nexport const BINARY: string = '${base64}';\n`);
}
