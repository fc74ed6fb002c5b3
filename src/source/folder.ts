import { readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import { bodyOfFile } from '../content/body.js';
import { isWithin } from '../content/paths.js';
import { foldName } from '../content/portable-names.js';
import { describeFileError, PreserveError } from '../errors.js';
import { checkWorkSize, LIMITS } from '../limits.js';
import { reasonToHide, UNUSED_PACKAGES, type Listing, type WorkFile, type WorkFiles } from './work-files.js';

type Inspection = { real: string; isFolder: boolean; size: number } | { reason: string };

const FILES_OPEN_AT_ONCE = 16;

/** A folder on disk, read only as far as it is asked. Nothing outside it or hidden in it can be reached. */
export class Folder implements WorkFiles {
  readonly #root: string;
  readonly #output: string | undefined;
  readonly #children = new Map<string, Promise<Map<string, string>>>();
  readonly #files = new Map<string, Promise<WorkFile | undefined>>();
  readonly #limit = pLimit(FILES_OPEN_AT_ONCE);

  /** Both paths have their links resolved. `output` is the archive being written. */
  constructor(root: string, output?: string) {
    this.#root = root;
    this.#output = output;
  }

  async find(wanted: string): Promise<WorkFile | undefined> {
    let name = '';
    for (const segment of wanted.split('/')) {
      const children = await this.#childrenOf(name);
      const child = children.get(`/${segment}`) ?? children.get(foldName(segment));
      if (child === undefined) return undefined;
      name = path.posix.join(name, child);
    }
    const file = this.#files.get(name) ?? this.#limit(() => this.#read(name));
    this.#files.set(name, file);
    return file;
  }

  async list(): Promise<Listing> {
    const listing: Listing = { names: [], leftOut: [] };
    let bytes = 0;
    const walk = async (folder: string, ancestors: string[]): Promise<void> => {
      if (ancestors.length > LIMITS.folderDepth) {
        throw new PreserveError(
          `The work's folders nest over ${LIMITS.folderDepth} deep.`,
          'Check that this is the right folder.',
        );
      }
      const children = await readdir(path.join(this.#root, folder)).catch((error: unknown) =>
        this.#unreadable(folder, error),
      );
      for (const child of children.sort()) {
        const name = path.posix.join(folder, child);
        const found = child === 'node_modules' ? { reason: UNUSED_PACKAGES } : await this.#inspect(name);
        if ('reason' in found) listing.leftOut.push({ name, reason: found.reason });
        else if (ancestors.includes(found.real)) {
          listing.leftOut.push({ name, reason: 'a link to a folder that holds it' });
        } else if (found.isFolder) await walk(name, [...ancestors, found.real]);
        else checkWorkSize(listing.names.push(name), (bytes += found.size));
      }
    };
    await walk('', [this.#root]);
    return listing;
  }

  /** A folder's children under their folded names, and under `/` and their exact names. */
  #childrenOf(folder: string): Promise<Map<string, string>> {
    const read = async (): Promise<Map<string, string>> => {
      const names = await readdir(path.join(this.#root, folder)).catch(() => []);
      return new Map(names.sort().flatMap((name) => [[foldName(name), name] as const, [`/${name}`, name] as const]));
    };
    const children = this.#children.get(folder) ?? read();
    this.#children.set(folder, children);
    return children;
  }

  async #inspect(name: string): Promise<Inspection> {
    const hidden = reasonToHide(name);
    if (hidden) return { reason: hidden };
    const real = await realpath(path.join(this.#root, name)).catch(() => undefined);
    if (!real) return { reason: name.includes('\uFFFD') ? 'its name is not in UTF-8' : 'a link that leads nowhere' };
    if (!isWithin(this.#root, real)) return { reason: 'a link that leads outside the folder' };
    if (reasonToHide(path.relative(this.#root, real))) return { reason: 'a link to a hidden file' };
    if (real === this.#output) return { reason: 'the archive itself' };
    const stats = await stat(real);
    if (!stats.isFile() && !stats.isDirectory()) return { reason: 'not an ordinary file' };
    return { real, isFolder: stats.isDirectory(), size: stats.size };
  }

  async #read(name: string): Promise<WorkFile | undefined> {
    const found = await this.#inspect(name);
    if ('reason' in found || found.isFolder) return undefined;
    checkWorkSize(1, found.size);
    return { name, body: await bodyOfFile(found.real).catch((error: unknown) => this.#unreadable(name, error)) };
  }

  #unreadable(name: string, error: unknown): never {
    throw new PreserveError(
      `Cannot read ${path.join(this.#root, name)}: ${describeFileError(error)}.`,
      'Make it readable, or work on a copy of the folder without it.',
    );
  }
}
