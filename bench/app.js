// Times the app on a folder of 1,000 archives, at rest and during a job. Usage: node bench/app.js [ARCHIVES]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import puppeteer from 'puppeteer-core';
import { locateChrome } from '../dist/browser/locate.js';
import { BIN, measure, printRow, scratch } from './measure.js';

const total = Number(process.argv[2] ?? 1000);
const SAMPLES = ['night-windows', 'sediment', 'loom', 'tide-table'];
const [folder, ledger] = [path.join(scratch, 'archives'), path.join(scratch, 'archives', 'ledger.csv')];
process.env.XDG_CACHE_HOME = path.join(scratch, 'cache');
mkdirSync(folder);
for (const name of SAMPLES) {
  const sample = fileURLToPath(new URL(`../samples/${name}`, import.meta.url));
  await measure([BIN, 'vendor', sample, '--offline', '--out', path.join(scratch, `${name}.zip`)]);
}
for (let index = 0; index < total; index++) {
  copyFileSync(path.join(scratch, `${SAMPLES[index % SAMPLES.length]}.zip`), path.join(folder, `${index}.zip`));
}
await measure([BIN, 'verify', folder, '--checksums-only', '--ledger', ledger]);

const { path: executablePath, env } = await locateChrome('');
const browser = await puppeteer.launch({
  executablePath,
  env: { ...process.env, ...env },
  headless: executablePath.includes('shell') ? 'shell' : true,
  args: process.getuid?.() === 0 ? ['--no-sandbox'] : [],
});
const page = await browser.newPage();
await page.setViewport({ width: 1366, height: 700 });
page.setDefaultTimeout(600_000);

async function time(task) {
  const start = performance.now();
  await task();
  return (performance.now() - start) / 1000;
}

async function row(name, task, runs = 1) {
  const times = [];
  for (let run = 0; run < runs; run++) times.push(await time(task));
  times.sort((a, b) => a - b);
  printRow([name, times[Math.floor(runs / 2)].toFixed(2), runs > 1 ? times.at(-1).toFixed(2) : '']);
}

let app, url;
async function startApp() {
  app?.kill();
  app = spawn(process.execPath, [BIN, 'app', folder, '--no-open', '--offline'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  url = String((await once(app.stdout, 'data'))[0]).trim();
}

async function openCollection() {
  await page.goto('about:blank');
  await page.goto(url, { waitUntil: 'domcontentloaded' });
  await page.waitForSelector('.card');
}

async function search() {
  await page.type('[type=search]', 'q');
  await page.waitForSelector('.card', { hidden: true });
  await page.keyboard.press('Backspace');
  await page.waitForSelector('.card');
}

async function openWork() {
  await page.evaluate('location.hash = "screen=work&archive=1.zip"');
  await page.waitForSelector('.tabs');
  await page.evaluate('location.hash = ""');
  await page.waitForSelector('.card');
}

printRow([`With ${total} archives`, 'Median, s', 'Worst, s']);
printRow(['---', '---', '---']);
try {
  await startApp();
  await row('Open the collection for the first time', openCollection);
  await page.waitForNetworkIdle({ concurrency: 1 });
  await row('Start the app again', startApp);
  await row('Open the collection after that', openCollection);
  await row('Open it once more', openCollection, 5);
  await fetch(`${url}api/jobs`, { method: 'POST', body: JSON.stringify({ kind: 'check-all' }) });
  await page.waitForSelector('.running');
  await new Promise((resolve) => setTimeout(resolve, 5000));
  await row('During the yearly check: search, and clear it', search, 9);
  await row('During the yearly check: open a work, and go back', openWork, 9);
  await row('During the yearly check: open the collection', openCollection, 5);
} finally {
  app.kill();
  await browser.close();
}
