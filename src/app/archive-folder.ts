import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { isWithin, PortableNames } from '../formats/portable-names.js';
import { USUAL_LEDGER } from '../library.js';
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

  /** A path for a new archive. A name stays taken while its review is there, or the ledger expects an archive. */
  async freePath(stem: string, expected: readonly string[]): Promise<string> {
    const present = (await readdir(this.path)).map((name) => name.replace(/\.review\.txt$/, ''));
    const wanted = [...stem.replaceAll('/', '-').replace(/^\.+/, '')].slice(0, LONGEST_STEM).join('') || 'work';
    return path.join(this.path, new PortableNames([...present, ...expected]).claim(`${wanted}.zip`));
  }
}
