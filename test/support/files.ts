import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export type Tree = Record<string, string | Uint8Array>;

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const FONT = readFileSync(path.join(ROOT, 'samples/last-transmission/mirror/static.fonts.example/beacon.ttf'));

/** A bare Linux has no fonts, and the embedded browser then draws all text in one face of its own. */
export const HAS_FONTS = process.platform !== 'linux' || existsSync('/etc/fonts/fonts.conf');

let home: string | undefined;

export function removeFolders() {
  if (home) rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  home = undefined;
}

/** A new folder with these files, removed after the test file. */
export function folderOf(tree: Tree = {}) {
  home ??= mkdtempSync(path.join(tmpdir(), 'netart-test-'));
  const folder = mkdtempSync(path.join(home, 'f'));
  for (const [name, content] of Object.entries(tree)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** Every file under `folder`, by its path with forward slashes. */
export const treeOf = (folder: string): Record<string, Buffer> =>
  Object.fromEntries(
    (readdirSync(folder, { recursive: true }) as string[])
      .filter((name) => statSync(path.join(folder, name)).isFile())
      .map((name) => [name.replaceAll(path.sep, '/'), readFileSync(path.join(folder, name))]),
  );

export const freshPath = (name: string) => path.join(folderOf(), name);

function works(attempt: () => unknown) {
  try {
    return attempt() !== false;
  } catch {
    return false;
  }
}

/** Windows lets only administrators and developers make symbolic links. */
export const HAS_LINKS = works(() => symlinkSync(folderOf(), freshPath('link')));
/** Windows has no `?` or `<` in a name. */
export const HAS_ANY_NAME = works(() => folderOf({ 'a?<b>': '' }));
/** On the usual disks of macOS and Windows, `a` and `A` are one file. */
export const HAS_CASE_TWINS = works(() => !existsSync(path.join(folderOf({ a: '' }), 'A')));
