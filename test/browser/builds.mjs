// Each builds the project's page into a folder of its own, with no settings but where to read and write.
import { execFile } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';

const copy = (project, out, ...files) => files.map((file) => cpSync(join(project, file), join(out, file)));

export const BUILDS = {
  vite: (project, out) => vite.build({ root: project, logLevel: 'error', base: './', build: { outDir: out } }),
  async webpack(project, out) {
    const config = { mode: 'production', context: project, entry: './main.js', output: { path: out } };
    const stats = await promisify(webpack)(config);
    const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
    const faults = [...errors, ...warnings.filter(({ message }) => !/size limit|performance/.test(message))];
    if (faults.length > 0) throw new Error(faults.map(({ message }) => message).join('\n'));
    // webpack's default output is a classic script.
    writeFileSync(
      join(out, 'index.html'),
      '<!doctype html><meta charset="utf-8"><script defer src="main.js"></script>',
    );
  },
  // esbuild's default format is a plain script, in which top-level await and Node's built-ins are errors.
  async esbuild(project, out) {
    const entryPoints = [join(project, 'main.js')];
    const { warnings } = await esbuild.build({ entryPoints, outdir: out, bundle: true, minify: true });
    if (warnings.length > 0) throw new Error(warnings.map(({ text }) => text).join('\n'));
    copy(project, out, 'index.html');
  },
  script(project, out, otherOrigin) {
    copy(project, out, 'index.html', 'page.js', 'jobs.js');
    const main = `import * as library from '${otherOrigin}/dist/browser/index.js';
      import * as F from '${otherOrigin}/dist/browser/functions.js';
      import { start } from './page.js';
      start(library, F);`;
    writeFileSync(join(out, 'main.js'), main);
  },
};

/** The answers of the installed package in a Node process. */
export async function answersInNode(project, files) {
  const script = `import * as library from 'foldspar';
    import * as F from 'foldspar/functions';
    import { runJobs } from './jobs.js';
    console.log(JSON.stringify((await runJobs({ ...library, F, files: process.argv[1] }, { threads: 1 })).answers));`;
  const args = ['--input-type=module', '--eval', script, files];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { cwd: project })).stdout);
}
