import { lstat, readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { OWN_MARKS } from '../../archive/bag/locate.js';
import { PATHS } from '../../archive/paths.js';
import { PreserveError } from '../../util/errors.js';

const HIDDEN = /^(\.|__MACOSX$)/;

async function holdsAny(folder: string, marks: readonly string[]): Promise<boolean> {
  const found = await Promise.all(marks.map((mark) => lstat(path.join(folder, mark)).catch(() => undefined)));
  return found.some(Boolean);
}

async function isFolder(name: string): Promise<boolean> {
  return (await stat(name).catch(() => undefined))?.isDirectory() ?? false;
}

/** The place that `name` leads to, which is the same through any link. */
function placeOf(name: string): Promise<string> {
  return realpath(name).catch(() => path.resolve(name));
}

/**
 * A folder that cannot be read and a link that leads nowhere may hide archives, as a disk that is not mounted does.
 * They are returned as if they were archives, so that each becomes a row that says why it could not be checked.
 */
async function archivesIn(folder: string, entered: Set<string>): Promise<string[]> {
  const place = await placeOf(folder);
  if (entered.has(place)) return [];
  entered.add(place);
  const children = await readdir(folder, { withFileTypes: true }).catch(() => undefined);
  if (!children || (await holdsAny(folder, OWN_MARKS))) return [folder];
  const found: string[] = [];
  for (const child of children.filter(({ name }) => !HIDDEN.test(name)).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const name = path.join(folder, child.name);
    const stats = child.isFile() ? child : await stat(name).catch(() => undefined);
    if (stats?.isDirectory()) found.push(...(await archivesIn(name, entered)));
    else if (!stats || /\.zip$/i.test(name)) found.push(name);
  }
  if (!(await holdsAny(folder, [PATHS.declaration, PATHS.manifest]))) return found;
  // A bag that wraps one unpacked archive is checked with it. A bag with no archive inside is reported as not being
  // one.
  const [only, another] = found;
  return !only || (!another && (await isFolder(only))) ? [folder] : found;
}

/** Each name, or for a folder that is no archive itself, the zips and unpacked archives anywhere under it. Each once. */
export async function findArchives(names: readonly string[]): Promise<string[]> {
  const found = new Map<string, string>();
  for (const name of names) {
    const inside = (await isFolder(name)) ? await archivesIn(name, new Set()) : [name];
    if (inside.length === 0) {
      throw new PreserveError(
        `${name} is not a netart-preserve archive, and holds none.`,
        'To make an archive of a work, use "netart-preserve vendor".',
      );
    }
    for (const archive of inside) {
      const place = await placeOf(archive);
      if (!found.has(place)) found.set(place, archive);
    }
  }
  if (found.size === 0) {
    throw new PreserveError('No archive was named.', 'Name a zip, its unpacked folder, or a folder of them.');
  }
  return [...found.values()];
}

/** All archives under a folder, which may be none. */
export async function findArchivesIn(folder: string): Promise<string[]> {
  if (await isFolder(folder)) return archivesIn(folder, new Set());
  throw new PreserveError(`${folder} is not a folder.`, 'Name a folder of archives.');
}
