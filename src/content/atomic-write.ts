import { randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { access, mkdir, open, readFile, realpath, rename, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { codeOf, describeFileError, PreserveError } from '../errors.js';
import { isWithin } from './paths.js';
import { markTemporary } from './scratch.js';

function unwritable(target: string, error: unknown): unknown {
  if (error instanceof PreserveError || !codeOf(error)) return error;
  return new PreserveError(
    `Cannot write ${target}: ${describeFileError(error)}.`,
    'Choose another place, or make room.',
  );
}

/** An earlier archive or report may lie in the work's folder, and may be replaced. */
async function isOurOutput(file: string): Promise<boolean> {
  return (
    /\.zip$/i.test(file) ||
    (/\.html?$/i.test(file) && (await readFile(file, 'utf8')).includes('<title>Condition report: '))
  );
}

/** Fails before any long work is done if `target` cannot be written, or exists and may not be replaced. */
export async function checkWritable(
  target: string,
  { replace, input }: { replace: boolean; input?: string },
): Promise<void> {
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) {
    throw new PreserveError(`Cannot write ${target}: it is not a file.`, 'Name a file.');
  }
  const source = existing && input ? await stat(input).catch(() => undefined) : undefined;
  if (source && source.ino === existing?.ino && source.dev === existing.dev) {
    throw new PreserveError(`${target} is the input, which is never written over.`, 'Choose another name.');
  }
  if (
    source?.isDirectory() &&
    isWithin(await realpath(input ?? ''), await realpath(target)) &&
    !(await isOurOutput(target))
  ) {
    throw new PreserveError(`${target} is a file of the work, which is never written over.`, 'Choose another name.');
  }
  if (existing && !replace) {
    throw new PreserveError(`${target} exists already.`, 'Choose another name, or add --force to replace it.');
  }
  try {
    await access(path.dirname(path.resolve(target)) + path.sep, constants.W_OK);
  } catch (error) {
    throw unwritable(target, error);
  }
}

/** Has `write` fill a hidden neighbour of `target`, which takes its name only once it is whole and on disk. */
export async function writeAtomically<T>(target: string, write: (draft: string) => Promise<T>): Promise<T> {
  const draft = path.join(path.dirname(target), `.netart-preserve-${randomBytes(6).toString('hex')}.part`);
  const removeDraft = markTemporary(draft);
  try {
    const result = await write(draft);
    const handle = await open(draft, 'r+');
    await handle.sync().finally(() => handle.close());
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
