import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { describeFileError, PreserveError, temporaryFolderAdvice } from '../errors.js';
import { bodyOf, type Body } from './body.js';

const REMOVAL = { recursive: true, force: true, maxRetries: 5 };
const KEPT_IN_MEMORY = 16 * 1024;
const temporary = new Set<string>();

function removeAll(): void {
  for (const target of temporary) {
    try {
      rmSync(target, REMOVAL);
    } catch {
      // It stays in the temporary folder.
    }
  }
}

/**
 * Has `target` removed when the process exits. The function returned removes it sooner, and never fails: on Windows a
 * dying browser or a virus scanner may still hold a file, which takes nothing from the work that was done.
 */
export function markTemporary(target: string): () => Promise<void> {
  if (temporary.size === 0) process.on('exit', removeAll);
  temporary.add(target);
  return async () => {
    await rm(target, REMOVAL).then(
      () => temporary.delete(target),
      () => {},
    );
    if (temporary.size === 0) process.off('exit', removeAll);
  };
}

function makeTemporaryFolder(parent: string): string {
  try {
    return mkdtempSync(path.join(parent, 'netart-preserve-'));
  } catch (error) {
    throw new PreserveError(
      `Cannot write to the temporary folder ${parent}: ${describeFileError(error)}.`,
      temporaryFolderAdvice(),
    );
  }
}

/** A private temporary folder. */
export class Scratch {
  readonly remove: () => Promise<void>;
  readonly #folder: string;
  #used = 0;

  constructor(parent = tmpdir()) {
    this.#folder = makeTemporaryFolder(parent);
    this.remove = markTemporary(this.#folder);
  }

  /** A path in the folder that nothing has yet. */
  freshPath(): string {
    return path.join(this.#folder, String(this.#used++));
  }

  /** Moves bytes out of memory, unless they are few. */
  keep(bytes: Buffer): Body {
    const body = bodyOf(bytes);
    if (body.size < KEPT_IN_MEMORY) return body;
    const file = this.freshPath();
    writeFileSync(file, bytes);
    return { size: body.size, sha512: body.sha512, file };
  }
}

export async function withScratch<T>(task: (scratch: Scratch) => Promise<T>): Promise<T> {
  const scratch = new Scratch();
  try {
    return await task(scratch);
  } finally {
    await scratch.remove();
  }
}
