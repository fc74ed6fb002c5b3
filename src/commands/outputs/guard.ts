import { lstat, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { PATHS } from '../../archive/paths.js';
import { isReview } from '../../archive/review/review-file.js';
import { foldName } from '../../formats/portable-names.js';
import { isOwnOutput } from '../../input/files/own-output.js';
import { isReply, type Source } from '../../input/source.js';
import { checkWritable, fingerprintOf, writeAtomically } from '../../util/atomic-write.js';
import { PreserveError } from '../../util/errors.js';
import { isLedger } from '../../verify/ledger/ledger-file.js';
import { foldersAbove, identitiesUnder, identityOf, placesOf } from './places.js';

/** A file or folder that a command reads. */
export interface Input {
  /** May be absent, or name nothing on disk, as an address does. Then there is nothing to protect. */
  path: string | undefined;
  /** For the message, such as "the work". */
  role: string;
  /** For a folder: whether the folders that it links to are read as a part of it. */
  entersLinks?: boolean;
  /** For a folder: not even a file that we wrote may be replaced in it. */
  isSealed?: boolean;
}

interface InputFolder {
  role: string;
  identity: string;
  isSealed: boolean;
  /** Walked only if an output would replace something, and then once. */
  contents(): Promise<Set<string>>;
}

function refuse(target: string, what: string): never {
  throw new PreserveError(`${target} is ${what}, which is never written over.`, 'Choose another name.');
}

/** Even a new file would make a bag invalid, so none is written to, whether the command reads it or not. */
async function refuseBags(target: string, folders: readonly string[]): Promise<void> {
  for (const folder of folders) {
    for (const mark of [PATHS.declaration, PATHS.record]) {
      if (!(await lstat(path.join(folder, mark)).catch(() => false))) continue;
      throw new PreserveError(
        `${target} is inside the bag ${folder}, which is never changed.`,
        'Choose a place outside it.',
      );
    }
  }
}

/**
 * Keeps a command's outputs off its inputs and off each other, with `--force` or without. A command names its inputs,
 * claims each output before any long work is done, reads a work through `watch`, and writes through `write`.
 */
export class OutputGuard {
  /** The roles of input files, by identity. */
  readonly #files = new Map<string, string>();
  readonly #folders = new Map<string, InputFolder>();
  /** The outputs as the user named them, by their folded places and, if they exist, by identity. */
  readonly #outputs = new Map<string, string>();
  /** By output, the stamp of the file that it may replace. */
  readonly #replaced = new Map<string, string | undefined>();

  static async over(inputs: readonly Input[]): Promise<OutputGuard> {
    const guard = new OutputGuard();
    for (const input of inputs) await guard.#protect(input);
    return guard;
  }

  /** Fails unless `target` may be written, and is no other output's file. */
  async claim(target: string | undefined, { force = false }: { force?: boolean }): Promise<void> {
    if (!target) return;
    await this.reserve(target);
    await this.check(target);
    await this.permit(target, { force });
  }

  /** The last part of `claim`: with `force`, `write` may replace the file that is at `target` now, unless it is a ledger or review. */
  async permit(target: string, { force = false }: { force?: boolean }): Promise<void> {
    if (isLedger(target)) refuse(target, 'a ledger');
    if (isReview(target)) refuse(target, 'a review');
    await checkWritable(target, { replace: force });
    this.#replaced.set(target, fingerprintOf(target));
  }

  /** Has `fill` write a claimed output. A file that has come to its place since the claim is not replaced. */
  write(target: string, fill: (draft: string) => Promise<unknown>): Promise<void> {
    return writeAtomically(target, fill, this.#replaced.get(target));
  }

  save(target: string, content: string | Uint8Array): Promise<void> {
    return this.write(target, (draft) => writeFile(draft, content));
  }

  /** Fails unless new files may be added to `folder`, which need not exist yet. */
  async claimFolder(folder: string | undefined): Promise<void> {
    if (folder) {
      await refuseBags(
        folder,
        (await placesOf(folder)).flatMap((place) => [place, ...foldersAbove(place)]),
      );
    }
  }

  /** The part of `claim` that keeps other outputs off `target`. Names that differ only in letter case count as one. */
  async reserve(target: string): Promise<void> {
    const identity = await identityOf(target);
    const keys = [...(await placesOf(target)).map(foldName), ...(identity ? [identity] : [])];
    const other = keys.map((key) => this.#outputs.get(key)).find(Boolean);
    if (other) {
      throw new PreserveError(`Two outputs, ${other} and ${target}, are one file.`, 'Give each a name of its own.');
    }
    for (const key of keys) this.#outputs.set(key, target);
  }

  /**
   * The part of `claim` that keeps `target` off the inputs. In an input folder, only a file that this tool wrote may be
   * replaced.
   */
  async check(target: string): Promise<void> {
    const identity = await identityOf(target);
    const role = identity && this.#files.get(identity);
    if (role) refuse(target, `the input (${role})`);
    const above = (await placesOf(target)).flatMap(foldersAbove);
    await refuseBags(target, above);
    if (!identity || !(await stat(target)).isFile()) return;
    const [isOwn, ancestors] = await Promise.all([isOwnOutput(target), Promise.all(above.map(identityOf))]);
    for (const folder of this.#folders.values()) {
      if (isOwn && !folder.isSealed) continue;
      // By its place, which is quick, or else by a link from inside the folder.
      const isHeld = ancestors.includes(folder.identity) || (await folder.contents()).has(identity);
      if (isHeld) refuse(target, `a file of ${folder.role}`);
    }
  }

  /**
   * Wraps `source` so that it fails on reading a file that is also an output. A single page's neighbouring files are
   * known to be inputs only when it loads them.
   */
  watch(source: Source): Source {
    return async (request) => {
      const answer = await source(request);
      const isLocal = isReply(answer) && (answer.from.kind === 'file' || answer.from.kind === 'mirror');
      const identity = isLocal && 'file' in answer.body ? await identityOf(answer.body.file) : undefined;
      const output = identity && this.#outputs.get(identity);
      // If the output has been replaced since, another file may have taken over its inode.
      if (output && (await identityOf(output)) === identity) refuse(output, 'a file of the work');
      return answer;
    };
  }

  async #protect({ path: input, role, entersLinks = false, isSealed = false }: Input): Promise<void> {
    const identity = input && (await identityOf(input));
    if (!identity) return;
    if (!(await stat(input)).isDirectory()) return void this.#files.set(identity, role);
    let contents: Promise<Set<string>> | undefined;
    this.#folders.set(`${identity} ${role}`, {
      role,
      identity,
      isSealed,
      contents: () => (contents ??= identitiesUnder(input, { entersLinks })),
    });
  }
}
