import { randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { access, mkdir, open, rename, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { codeOf, describeFileError, PreserveError } from '../errors.js';
import { markTemporary } from './scratch.js';

function unwritable(target: string, error: unknown): unknown {
  if (error instanceof PreserveError || !codeOf(error)) return error;
  return new PreserveError(
    `Cannot write ${target}: ${describeFileError(error)}.`,
    'Choose another place, or make room.',
  );
}

/** Fails before any long work is done if `target` cannot be written, or exists and may not be replaced. */
export async function checkWritable(target: string, { replace }: { replace: boolean }): Promise<void> {
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) {
    throw new PreserveError(`Cannot write ${target}: it is not a file.`, 'Name a file.');
  }
  if (existing && !replace) {
    throw new PreserveError(`${target} exists already.`, 'Choose another name, or add --force to replace it.');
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

/** Has `write` fill a hidden neighbour of `target`, which takes its name only once it is whole and on disk. */
export async function writeAtomically<T>(target: string, write: (draft: string) => Promise<T>): Promise<T> {
  const draft = path.join(path.dirname(target), `.netart-preserve-${randomBytes(6).toString('hex')}.part`);
  const removeDraft = markTemporary(draft);
  try {
    const result = await write(draft);
    await flush(draft);
    await rename(draft, target);
    return result;
  } catch (error) {
    throw unwritable(target, error);
  } finally {
    await removeDraft();
  }
}

export function saveFile(target: string, content: string | Uint8Array): Promise<void> {
  return writeAtomically(target, (draft) => writeFile(draft, content));
}

export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw unwritable(folder, error);
  });
}
