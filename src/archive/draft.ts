import { constants } from 'node:fs';
import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import type { Scratch } from '../storage/scratch.js';
import type { Contents } from './contents.js';
import type { Archive } from './open.js';
import { PATHS } from './paths.js';

const FILES_AT_ONCE = 8;

/**
 * An archive that is not yet written, with its copies on disk to be tried. They are the very bodies that go into the
 * zip, which is read back and held to their checksums.
 */
export async function draftOf({ record, files }: Contents, scratch: Scratch): Promise<Archive> {
  const folder = scratch.freshPath();
  const copied = [...files].filter(([name]) => name.startsWith(PATHS.play) || name.startsWith(PATHS.restored));
  for (const parent of new Set(copied.map(([name]) => path.dirname(name)))) {
    await mkdir(path.join(folder, parent), { recursive: true });
  }
  await pLimit(FILES_AT_ONCE).map(copied, ([name, body]) => {
    const target = path.join(folder, name);
    return 'bytes' in body ? writeFile(target, body.bytes) : copyFile(body.file, target, constants.COPYFILE_FICLONE);
  });
  return { files, folder, record: { ...record, checksums: {} }, format: record.format, problems: [] };
}
