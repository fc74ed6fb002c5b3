// Compiles src/ to dist/, and bundles each program that runs inside a page into one function expression.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';
import { prefixTable } from './prefix-table.js';
import { slimming } from './slimming.js';

const shims = readdirSync('src/page/shims').filter((name) => name !== 'define.ts');
const PAGE_PROGRAMS = Object.fromEntries([
  ...['clock', 'probe', 'explorer', 'encoder', 'recorder', 'seeded', 'copy'].map((name) => [
    name,
    `src/page/${name}/main.ts`,
  ]),
  ...shims.map((name) => [`shims/${name.replace('.ts', '')}`, `src/page/shims/${name}`]),
]);
// Old works and libraries reuse these names for things of their own, so each program keeps the browser's.
const KEPT_GLOBALS =
  'Promise, Map, Set, WeakMap, WeakSet, Proxy, Reflect, URL, Blob, Node, Element, Text, Request, Response, Animation';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
await build({
  entryPoints: PAGE_PROGRAMS,
  outdir: 'dist/bundles',
  bundle: true,
  format: 'esm',
  target: 'es2022',
  banner: { js: `(function program(settings) {\n"use strict";\nconst { ${KEPT_GLOBALS} } = globalThis;` },
  footer: { js: '})' },
});
writeFileSync('dist/bundles/prefixes.json', JSON.stringify(prefixTable()));
writeFileSync('dist/bundles/version.txt', JSON.parse(readFileSync('package.json', 'utf8')).version);
copyFileSync('src/report/html/report.css', 'dist/bundles/report.css');

// Node takes most of a second to load the command line's 700 modules one by one, so it gets them in a few pieces.
// The pieces lie as deep under dist/ as the modules that they replace, and so find the same files beside them.
const { metafile } = await build({
  entryPoints: ['dist/cli/main.js'],
  outdir: 'dist/app',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  plugins: slimming,
  external: [
    'svgo',
    'fontkit',
    'warcio',
    'warcio/node',
    'svg2ttf',
    'tar-fs',
    'tar-stream',
    'postal-mime',
    'bplist-parser',
    '@streamparser/json',
    'chromium-bidi/*',
    'extract-zip',
    'yargs',
    'yargs/*',
  ],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
});
writeFileSync('dist/app/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));
