// Makes a user's project: the pages in app/, and the packed tarball with only the dependencies that it declares.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export default function install({ provide }) {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'foldspar-browser-')));
  const installed = join(project, 'node_modules/foldspar');
  const run = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' }).trim();
  cpSync('test/browser/app', project, { recursive: true });
  mkdirSync(installed, { recursive: true });
  const tarball = run('npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', project).split('\n').at(-1);
  run('tar', '-xzf', join(project, tarball), '-C', installed, '--strip-components=1');
  for (const name of Object.keys(JSON.parse(readFileSync(join(installed, 'package.json'))).dependencies)) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link);
  }
  provide('project', project);
  return () => rmSync(project, { recursive: true, force: true });
}
