// Times whole commands in turn beside single-file-cli, on the same works from a loopback server.
// Usage: npm run bench [-- FOLDER:PAGE...]    RUNS sets the number of turns.
import { once } from 'node:events';
import { existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import send from 'send';
import { locateChrome } from '../dist/browser/locate.js';
import { BIN, measure, printRow, scratch } from './measure.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const RUNS = Number(process.env.RUNS ?? 5);
const SAMPLES = ['night-windows', 'sediment', 'loom'].map((name) => `${here(`../samples/${name}`)}:index.html`);
const works = process.argv.length > 2 ? process.argv.slice(2) : SAMPLES;

// single-file-cli passes --single-process, which crashes current Chromium.
// Debian's command is a script, and ending that would leave the browser running.
const { path: found } = await locateChrome();
const browser = [path.join('/usr/lib/chromium', path.basename(found)), found].find(existsSync);
const wrapper = path.join(scratch, 'browser');
const sandbox = process.getuid?.() === 0 ? '--no-sandbox' : '';
const dropFlag = 'for a; do shift; [ "$a" = --single-process ] || set -- "$@" "$a"; done';
writeFileSync(
  wrapper,
  `#!/bin/sh\n${dropFlag}\nexec "${browser}" ${sandbox} '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' "$@"\n`,
  { mode: 0o755 },
);

// It also needs a class that Node 20 lacks.
const CLOSE_EVENT = 'data:text/javascript,globalThis.CloseEvent ||= class extends Event {}';

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

async function timeWork(work) {
  const [, root, page] = /^(.*):([^:]*)$/.exec(work);
  const server = createServer((request, response) => send(request, request.url.split('?')[0], { root }).pipe(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/${page}`;
  const [saved, zip] = [path.join(scratch, 'saved.html'), path.join(scratch, 'work.zip')];
  const commands = [
    [
      '--import',
      CLOSE_EVENT,
      here('node_modules/single-file-cli/single-file-node.js'),
      `--browser-executable-path=${wrapper}`,
      url,
      saved,
    ],
    [BIN, 'audit', url, '--quick', '--fail-on', 'never'],
    [BIN, 'vendor', url, '--out', zip, '--force'],
    [BIN, 'verify', zip],
  ];
  const runs = commands.map(() => []);
  for (let turn = 0; turn < RUNS; turn++) {
    rmSync(saved, { force: true });
    for (const [index, command] of commands.entries()) runs[index].push(await measure(command));
    if (statSync(saved).size === 0) throw new Error(`single-file-cli saved nothing of ${work}`);
  }
  server.close();
  const [base, audit, vendor, verify] = runs.map((each) => median(each.map(({ seconds }) => seconds)));
  const peak = Math.max(
    ...runs
      .slice(1)
      .flat()
      .map(({ megabytes }) => megabytes),
  );
  const times = [audit, verify, vendor].map((seconds) => `${seconds.toFixed(2)} s (${(seconds / base).toFixed(2)})`);
  printRow([`${path.basename(root)}/${page}`, `${base.toFixed(2)} s`, ...times, `${peak.toFixed(0)} MB`]);
}

printRow(['Work', 'SingleFile', '`audit --quick`', '`verify`', '`vendor`', 'Peak memory']);
printRow(Array(6).fill('---'));
for (const work of works) await timeWork(work);
