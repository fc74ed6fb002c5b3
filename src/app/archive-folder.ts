import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { foldName, isWithin, PortableNames } from '../formats/portable-names.js';
import { list, USUAL_LEDGER } from '../library.js';
import { PreserveError } from '../util/errors.js';

const LONGEST_STEM = 60;

/** The folder of archives, and the names by which the page knows them. */
export class ArchiveFolder {
  readonly path: string;
  readonly ledger: string;

  constructor(folder: string) {
    this.path = path.resolve(folder);
    this.ledger = path.join(this.path, USUAL_LEDGER);
  }

  pathOf(name: string | undefined): string {
    const file = path.resolve(this.path, name ?? '..');
    if (isWithin(this.path, file)) return file;
    throw new PreserveError(`${name} is not in the folder of archives.`, 'Go back to the collection.');
  }

  nameOf(file: string): string {
    return path.relative(this.path, file).replaceAll(path.sep, '/');
  }

  /** A path for a new archive: `STEM.zip`, or else `STEM-v2.zip` and so on. */
  async freePath(stem: string): Promise<string> {
    // A name stays taken while its review is there, or the ledger expects an archive.
    const present = (await readdir(this.path)).map((name) => name.replace(/\.review\.txt$/, ''));
    const expected = (await list(this.path)).archives.map(({ archive }) => archive);
    const taken = new Set([...present, ...expected].map(foldName));
    const short = [...stem.replaceAll('/', '-').replace(/^\.+|-v\d+$/g, '')].slice(0, LONGEST_STEM).join('') || 'work';
    for (let version = 1; ; version++) {
      const name = new PortableNames().claim(`${short}${version > 1 ? `-v${version}` : ''}.zip`);
      if (!taken.has(foldName(name))) return path.join(this.path, name);
    }
  }
}
