import path from 'node:path';
import { pathToFileURL } from 'node:url';
import puppeteer, { type Browser } from 'puppeteer-core';
import { onTestFinished } from 'vitest';
import { locateChrome } from '../../src/browser/locate.js';
import type { Bag } from './archives.js';
import { folderOf } from './files.js';

let launched: Promise<Browser> | undefined;

async function launch() {
  const { path: executablePath, env } = await locateChrome('');
  return puppeteer.launch({
    executablePath,
    env: { ...process.env, ...env },
    headless: executablePath.includes('shell') ? 'shell' : true,
    args: [
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
      '--disable-component-update',
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ],
  });
}

/** A fresh profile in the installed browser, without our clock or seed. It can reach loopback only. */
export async function visitor() {
  const profile = await (await (launched ??= launch())).createBrowserContext();
  onTestFinished(() => profile.close());
  return profile;
}

export async function closeVisitor() {
  await (await launched)?.close();
  launched = undefined;
}

/** `data/play` alone, copied elsewhere. */
export function onDisk(bag: Bag, folder = 'data/play/') {
  const files = [...bag]
    .filter(([name]) => name.startsWith(folder))
    .map(([name, body]) => [name.slice(folder.length), body]);
  return pathToFileURL(path.join(folderOf(Object.fromEntries(files)), 'index.html')).href;
}
