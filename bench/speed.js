// Times whole commands in turn beside single-file-cli, on the same works from a loopback server.
// Usage: npm run bench -- FOLDER [NAME...]    RUNS sets the number of turns, and MIRROR a folder for --mirror.
// Each folder in FOLDER is a work. Its start page is index.html, or the path in its file entry.txt.
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import send from 'send';
import { locateChrome } from '../dist/browser/locate.js';
import { BIN, measure, printRow, scratch } from './measure.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const RUNS = Number(process.env.RUNS ?? 3);
const [folder, ...named] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of works: npm run bench -- FOLDER');
const works = named.length > 0 ? named : readdirSync(folder).sort();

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

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Prints a work's row and returns each command's share of SingleFile's time. */
async function timeWork(work) {
  const root = path.resolve(folder, work);
  const entry = path.join(root, 'entry.txt');
  const page = existsSync(entry) ? readFileSync(entry, 'utf8').trim() : 'index.html';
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
    [BIN, 'vendor', url, '--out', zip, '--force', ...(process.env.MIRROR ? ['--mirror', process.env.MIRROR] : [])],
    [BIN, 'verify', zip],
  ];
  const runs = commands.map(() => []);
  for (let turn = 0; turn < RUNS; turn++) {
    rmSync(saved, { force: true });
    for (const [index, command] of commands.entries()) {
      runs[index].push(await measure(command, index === 0 ? [0] : [0, 1]));
    }
    if (statSync(saved).size === 0) throw new Error(`single-file-cli saved nothing of ${work}`);
  }
  server.close();
  const [base, ...ours] = runs.map((turns) => median(turns.map(({ seconds }) => seconds)));
  const peak = Math.max(...runs.slice(1).flatMap((turns) => turns.map(({ megabytes }) => megabytes)));
  const shares = ours.map((seconds) => seconds / base);
  printRow([work, `${base.toFixed(1)} s`, ...shares.map((share) => share.toFixed(2)), `${peak.toFixed(0)} MB`]);
  return shares;
}

const COLUMNS = ['`vendor`', '`verify`'];
printRow(['Work', 'SingleFile', ...COLUMNS, 'Peak memory']);
printRow(Array(COLUMNS.length + 3).fill('---'));
const shares = [];
for (const work of works) shares.push(await timeWork(work));
for (const [name, sumUp] of Object.entries({ Median: median, Worst: (numbers) => Math.max(...numbers) })) {
  printRow([name, '', ...COLUMNS.map((_, column) => sumUp(shares.map((row) => row[column])).toFixed(2)), '']);
}
