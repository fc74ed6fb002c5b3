// Makes dist/app/: the command line and its libraries as one script, with the code that V8 compiles from it.
import { mkdirSync, writeFileSync } from 'node:fs';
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

/** esbuild leaves other letters in regular expressions and comments. One is enough to make the script three times slower to read. */
function inAscii(script) {
  return script.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export async function bundleCommandLine() {
  // The script lies as deep under dist/ as the modules that it replaces, and so finds the same files beside them.
  const { metafile, outputFiles } = await build({
    entryPoints: ['dist/cli/main.js'],
    outdir: 'dist/app',
    bundle: true,
    format: 'cjs',
    platform: 'node',
    minifyWhitespace: true,
    minifySyntax: true,
    metafile: true,
    write: false,
    plugins: slimming,
    external: [...SELDOM_USED, ...NEVER_USED],
    // In a raw template, an escape would not stand for its letter.
    supported: { 'dynamic-import': false, 'template-literal': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: '(function (module, require, bundleUrl) {"use strict";' },
    footer: { js: '})' },
  });
  mkdirSync('dist/app', { recursive: true });
  writeFileSync('dist/app/main.js', inAscii(outputFiles[0].text));
  writeFileSync('dist/app/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));

  const { COMPILED, readScript } = await import('../dist/cli/bundled.js');
  // V8 would leave each function until its first call. It accepts compiled code only under the flags that it was saved with.
  setFlagsFromString('--no-lazy');
  const script = readScript();
  setFlagsFromString('--lazy');
  writeFileSync(COMPILED, script.createCachedData());
}
