/** Keeps what was read from a folder's archives in the user's cache folder. It can be deleted at any time. */
import { statSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { reviewFileOf } from '../../archive/review/review-file.js';
import { fingerprintOf, writeAtomically } from '../../util/atomic-write.js';
import { bodyOf } from '../../util/body.js';
import { TOOL } from '../../util/bundles.js';
import { cacheFolder } from '../../util/scratch.js';

function stampOfFile(file: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(file);
    return `${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return '';
  }
}

/** It changes when the archive or its review is written or replaced. */
export function stampOf(archive: string): string {
  return [path.resolve(archive), stampOfFile(archive), stampOfFile(reviewFileOf(archive))].join('\n');
}

function fileFor(key: string): string {
  return path.join(cacheFolder(), 'lists', bodyOf(`${TOOL.version} ${key}`).sha512.slice(0, 32));
}

export function readCached(key: string): Promise<Buffer | undefined> {
  return readFile(fileFor(key)).catch(() => undefined);
}

/** A cache that cannot be written only costs time. */
export async function writeCached(key: string, content: Buffer | string): Promise<void> {
  const file = fileFor(key);
  try {
    await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
    await writeAtomically(file, (draft) => writeFile(draft, content), fingerprintOf(file));
  } catch {
    // See above.
  }
}
