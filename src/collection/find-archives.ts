import { lstat, readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { PATHS } from '../archive/paths.js';
import { PreserveError } from '../errors.js';

async function isBag(folder: string): Promise<boolean> {
  const marks = [PATHS.declaration, PATHS.manifest, PATHS.record].map((mark) =>
    lstat(path.join(folder, mark)).catch(() => undefined),
  );
  return (await Promise.all(marks)).some(Boolean);
}

async function archivesIn(folder: string): Promise<string[]> {
  if (await isBag(folder)) return [folder];
  const found: string[] = [];
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries
    .filter(({ name }) => !/^(\.|__MACOSX$)/.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const name = path.join(folder, entry.name);
    if (entry.isDirectory()) found.push(...(await archivesIn(name)));
    else if (/\.zip$/i.test(name)) found.push(name);
  }
  return found;
}

/** Each name, or for a folder that is no archive itself, the zips and unpacked archives anywhere under it. */
export async function findArchives(names: readonly string[]): Promise<string[]> {
  const found: string[] = [];
  for (const name of names) {
    const inside = (await stat(name).catch(() => undefined))?.isDirectory() ? await archivesIn(name) : [name];
    if (inside.length === 0) {
      throw new PreserveError(
        `${name} is not a netart-preserve archive, and holds none.`,
        'To make an archive of a work, use "netart-preserve vendor".',
      );
    }
    found.push(...inside);
  }
  if (found.length === 0) {
    throw new PreserveError('No archive was named.', 'Name a zip, its unpacked folder, or a folder of them.');
  }
  return [...new Set(found)];
}
