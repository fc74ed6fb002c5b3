import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export type Tree = Record<string, string | Uint8Array>;

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const FONT = readFileSync(path.join(ROOT, 'samples/last-transmission/mirror/static.fonts.example/beacon.ttf'));

/** A bare Linux has no fonts, and the embedded browser then draws all text in one face of its own. */
export const HAS_FONTS = process.platform !== 'linux' || existsSync('/etc/fonts/fonts.conf');

const home = mkdtempSync(path.join(tmpdir(), 'netart-test-'));
afterAll(() => rmSync(home, { recursive: true, force: true }));

/** A new folder with these files, removed after the test file. */
export function folderOf(tree: Tree = {}) {
  const folder = mkdtempSync(path.join(home, 'f'));
  for (const [name, content] of Object.entries(tree)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

export const freshPath = (name: string) => path.join(folderOf(), name);
