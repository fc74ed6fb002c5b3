import { randomBytes } from 'node:crypto';
import { constants, lstatSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { access, mkdir, open, readdir, rmdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { codeOf, describeFileError, PreserveError } from './errors.js';
import { markTemporary } from './scratch.js';

function draftName(): string {
  return `.netart-preserve-${randomBytes(6).toString('hex')}.part`;
}

function unwritable(target: string, error: unknown): unknown {
  if (error instanceof PreserveError || !codeOf(error)) return error;
  return new PreserveError(
    `Cannot write ${target}: ${describeFileError(error)}.`,
    'Choose another place, or make room.',
  );
}

/** Throws if `target` cannot be written, or exists and may not be replaced. Call it before long work starts. */
export async function checkWritable(
  target: string,
  { replace, advice = 'Choose another name, or add --force to replace it.' }: { replace: boolean; advice?: string },
): Promise<void> {
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) {
    throw new PreserveError(`Cannot write ${target}: it is not a file.`, 'Name a file.');
  }
  if (existing && !replace) {
    throw new PreserveError(`${target} exists already.`, advice);
  }
  try {
    await access(path.dirname(path.resolve(target)) + path.sep, constants.W_OK);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') {
      throw new PreserveError(
        `Cannot write ${target}: there is no folder ${path.dirname(target)}.`,
        'Make that folder first, or choose another place.',
      );
    }
    throw unwritable(target, error);
  }
}

/** Waits until a file is on the disk itself. */
export async function flush(file: string): Promise<void> {
  const handle = await open(file, 'r+');
  await handle.sync().finally(() => handle.close());
}

/** A fingerprint (inode, size, mtime) that changes when `target` is written or replaced. Undefined if it is absent. */
export function fingerprintOf(target: string): string | undefined {
  const stats = lstatSync(target, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeNs}`;
}

/**
 * Renames `draft` to `target`. A free name is first created exclusively, so of two concurrent runs only one gets it. (A
 * hard link would do the same, but not on every file system.)
 */
function moveInto(draft: string, target: string, replaces: string | undefined): void {
  const taken = new PreserveError(
    `${target} was written by another run or program in the meantime, and has been left as it is.`,
    'Run this again with another name for the output.',
  );
  const isFree = fingerprintOf(target) === undefined;
  if (!isFree && fingerprintOf(target) !== replaces) throw taken;
  try {
    if (isFree) writeFileSync(target, '', { flag: 'wx' });
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? taken : error;
  }
  try {
    renameSync(draft, target);
  } catch (error) {
    if (isFree) rmSync(target, { force: true });
    throw error;
  }
}

/**
 * Calls `write` with a hidden file next to `target`, flushes it and renames it into place. An existing `target` is
 * replaced only if its fingerprint equals `replaces`.
 */
export async function writeAtomically(
  target: string,
  write: (draft: string) => Promise<unknown>,
  replaces?: string,
): Promise<void> {
  const draft = path.join(path.dirname(target), draftName());
  const removeDraft = markTemporary(draft);
  try {
    await write(draft);
    await flush(draft);
    moveInto(draft, target, replaces);
  } catch (error) {
    throw unwritable(target, error);
  } finally {
    await removeDraft();
  }
}

export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw unwritable(folder, error);
  });
}

/** Throws unless `folder` is absent or empty, and can be written. A folder that holds anything is never replaced. */
export async function checkNewFolder(folder: string): Promise<void> {
  const names = await readdir(folder).catch((error: unknown) => (codeOf(error) === 'ENOENT' ? [] : undefined));
  if (names?.length !== 0) {
    throw new PreserveError(
      `${folder} exists already, and is never replaced.`,
      'Name a new or empty folder, or move this one away.',
    );
  }
  await checkWritable(path.join(path.dirname(path.resolve(folder)), draftName()), { replace: false });
}

/** Calls `write` with a hidden folder next to `folder`, and renames that into place. */
export async function writeFolderAtomically<T>(folder: string, write: (draft: string) => Promise<T>): Promise<T> {
  const draft = path.join(path.dirname(path.resolve(folder)), draftName());
  const removeDraft = markTemporary(draft);
  try {
    await mkdir(draft);
    const result = await write(draft);
    // Windows renames nothing over a folder, not even over an empty one.
    if (fingerprintOf(folder)) await rmdir(folder);
    renameSync(draft, folder);
    return result;
  } catch (error) {
    throw unwritable(folder, error);
  } finally {
    await removeDraft();
  }
}
