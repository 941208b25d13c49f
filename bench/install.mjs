// Installs the peers. npm passes over Polars' binary on Node 20, where it works if it is installed by name.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const cwd = fileURLToPath(new URL('.', import.meta.url));
const flavour = { linux: '-gnu', win32: '-msvc' }[process.platform] ?? '';
const binary = `nodejs-polars-${process.platform}-${process.arch}${flavour}`;

if (!existsSync(`${cwd}node_modules/${binary}`)) {
  execSync('npm ci', { cwd, stdio: 'inherit' });
  const { version } = JSON.parse(readFileSync(`${cwd}node_modules/nodejs-polars/package.json`));
  execSync(`npm install --no-save ${binary}@${version}`, { cwd, stdio: 'inherit' });
}
