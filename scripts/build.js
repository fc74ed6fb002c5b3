// Compiles src/ to dist/, and bundles each program that runs inside a page into one function expression.
import { execFileSync } from 'node:child_process';
import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { prefixTable } from './prefix-table.js';

const PAGE_PROGRAMS = ['clock', 'probe', 'copy'];
// Old works and libraries reuse these names for things of their own, so each program keeps the browser's.
const KEPT_GLOBALS =
  'Promise, Map, Set, WeakMap, WeakSet, Proxy, Reflect, URL, Blob, Node, Element, Text, Request, Response, Animation';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
await build({
  entryPoints: Object.fromEntries(PAGE_PROGRAMS.map((name) => [name, `src/page/${name}/main.ts`])),
  outdir: 'dist/bundles',
  bundle: true,
  format: 'esm',
  target: 'es2022',
  banner: { js: `(function program(settings) {\n"use strict";\nconst { ${KEPT_GLOBALS} } = globalThis;` },
  footer: { js: '})' },
});
writeFileSync('dist/bundles/prefixes.json', JSON.stringify(prefixTable()));
copyFileSync('src/report/html/report.css', 'dist/bundles/report.css');
