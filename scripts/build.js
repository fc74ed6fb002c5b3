// Compiles src/ to dist/, bundles each program that runs inside a work's page into one function expression, and
// bundles the app's page.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { compatTable } from './compat-table.js';
import { prefixTable } from './prefix-table.js';

const PAGE_PROGRAMS = {
  clock: 'src/browser/page/clock/main.ts',
  probe: 'src/browser/page/probe/main.ts',
  encoder: 'src/browser/page/encoder/main.ts',
  recorder: 'src/browser/page/recorder/main.ts',
  seeded: 'src/browser/page/seeded/main.ts',
  explorer: 'src/capture/explore/page/main.ts',
  rehearsal: 'src/audit/forecast/page/main.ts',
  copy: 'src/copy/page/main.ts',
  ...Object.fromEntries(
    readdirSync('src/repair/page').map((name) => [`shims/${name.replace('.ts', '')}`, `src/repair/page/${name}`]),
  ),
};
// Old works and libraries reuse these names for things of their own, so each program keeps the browser's.
const KEPT_GLOBALS = `Promise, Map, Set, WeakMap, WeakSet, Proxy, Reflect, URL, Blob, Node, Element, Text, Request, Response,
  Animation, Event, EventTarget, MouseEvent, PointerEvent, KeyboardEvent, InputEvent, WheelEvent, DragEvent, Touch,
  TouchEvent, DOMRect, DOMPoint, Document, History`;
// They also replace functions such as `Array.from`.
const KEPT_FUNCTIONS = `const [Array, Object, JSON] = ['Array', 'Object', 'JSON'].map((name) => {
  const native = globalThis[name];
  const members = new Map(Reflect.ownKeys(native).map((key) => [key, native[key]]));
  return new Proxy(native, { get: (_, key) => members.get(key) ?? native[key] });
});`;

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
const { metafile } = await build({
  metafile: true,
  entryPoints: PAGE_PROGRAMS,
  outdir: 'dist/bundles',
  bundle: true,
  format: 'esm',
  target: 'es2022',
  banner: {
    js: `(function program(settings) {\n"use strict";\nconst { ${KEPT_GLOBALS} } = globalThis;\n${KEPT_FUNCTIONS}`,
  },
  footer: { js: '})' },
});
for (const { entryPoint, exports } of Object.values(metafile.outputs)) {
  if (exports.length > 0) throw new Error(`${entryPoint} becomes a function body, so it cannot export ${exports[0]}.`);
}
writeFileSync('dist/bundles/prefixes.json', JSON.stringify(prefixTable()));
writeFileSync('dist/bundles/compat.json', JSON.stringify(compatTable()));
writeFileSync('dist/bundles/version.txt', JSON.parse(readFileSync('package.json', 'utf8')).version);
copyFileSync('src/report/html/report.css', 'dist/bundles/report.css');

const licenceOf = (name) =>
  `/*! ${name}\n${readFileSync(`node_modules/${name}/${name === 'preact' ? 'LICENSE' : 'license'}`)}*/`;
await build({
  entryPoints: { main: 'src/app/page/main.tsx' },
  outdir: 'dist/bundles/app',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  footer: { js: ['preact', 'p-limit', 'yocto-queue'].map(licenceOf).join('\n') },
});
await build({ entryPoints: ['src/app/page/styles/main.css'], outdir: 'dist/bundles/app', bundle: true });
for (const name of ['index.html', 'icon.svg']) copyFileSync(`src/app/page/${name}`, `dist/bundles/app/${name}`);
