// Makes dist/app/: the command line and its libraries as one script, with the code that V8 compiles from it.
import { writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';
import { slimming } from './slimming.js';

/** Few runs need these, so they are required from node_modules when one does. */
const SELDOM_USED = [
  '@streamparser/json',
  'bplist-parser',
  'fontkit',
  'postal-mime',
  'read-excel-file/node',
  'svg2ttf',
  'svgo',
  'tar-fs',
  'tar-stream',
];
/** Puppeteer names these, for things that it is never asked to do. */
const NEVER_USED = ['chromium-bidi/*', 'extract-zip', 'yargs', 'yargs/*'];

export async function bundleCommandLine() {
  // The script lies as deep under dist/ as the modules that it replaces, and so finds the same files beside them.
  const { metafile } = await build({
    entryPoints: ['dist/cli/main.js'],
    outdir: 'dist/app',
    bundle: true,
    format: 'cjs',
    platform: 'node',
    minifyWhitespace: true,
    minifySyntax: true,
    metafile: true,
    plugins: slimming,
    external: [...SELDOM_USED, ...NEVER_USED],
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: '(function (module, require, bundleUrl) {"use strict";' },
    footer: { js: '})' },
  });
  writeFileSync('dist/app/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));

  const { COMPILED, readScript } = await import('../dist/cli/bundled.js');
  // V8 would leave each function until its first call. It accepts compiled code only under the flags that it was saved with.
  setFlagsFromString('--no-lazy');
  const script = readScript();
  setFlagsFromString('--lazy');
  writeFileSync(COMPILED, script.createCachedData());
}
