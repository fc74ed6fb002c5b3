/** What a person drops on the page, streamed into a temporary folder under the limits of a work. */
import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, rm, utimes } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, describeFileError, PreserveError, temporaryFolderAdvice } from '../util/errors.js';
import { checkWorkSize, LIMITS } from '../util/limits.js';
import type { Scratch } from '../util/scratch.js';
import type { Uploaded } from './protocol.js';

interface Upload {
  folder: string;
  files: number;
  bytes: number;
}

export class Uploads {
  readonly #scratch: Scratch;
  readonly #all = new Map<string, Upload>();

  constructor(scratch: Scratch) {
    this.#scratch = scratch;
  }

  /** The announced size lets a work that is too large fail before it is sent. */
  begin(announced: { files: number; bytes: number }): string {
    checkWorkSize(announced.files, announced.bytes);
    const id = randomUUID();
    this.#all.set(id, { folder: this.#scratch.freshPath(), files: 0, bytes: 0 });
    return id;
  }

  /** `modified` is in milliseconds since 1970. The archive keeps it. */
  async add(file: Uploaded, chunks: AsyncIterable<Uint8Array>, modified: number): Promise<void> {
    const [upload, target] = [this.#find(file.upload), this.pathOf(file)];
    async function* counted(): AsyncGenerator<Uint8Array> {
      checkWorkSize(++upload.files, upload.bytes);
      for await (const chunk of chunks) {
        checkWorkSize(upload.files, (upload.bytes += chunk.length));
        yield chunk;
      }
    }
    try {
      await mkdir(path.dirname(target), { recursive: true });
      await pipeline(counted(), createWriteStream(target, { flags: 'wx' }));
      if (modified > 0) await utimes(target, new Date(modified), new Date(modified));
    } catch (error) {
      await this.discard(file.upload);
      if (!codeOf(error)) throw error;
      throw new PreserveError(`Cannot keep ${file.name}: ${describeFileError(error)}.`, temporaryFolderAdvice());
    }
  }

  pathOf({ upload, name }: Uploaded): string {
    const parts = name.split('/');
    const isUnsafe = (part: string): boolean => /^\.{0,2}$|\0/.test(part) || path.basename(part) !== part;
    if (parts.length > LIMITS.folderDepth || parts.some(isUnsafe)) {
      throw new PreserveError(
        `"${name}" cannot be the name of a file in a work.`,
        'Rename it in a copy of the folder.',
      );
    }
    return path.join(this.folderOf(upload), ...parts);
  }

  folderOf(id: string): string {
    return this.#find(id).folder;
  }

  async discard(id: string): Promise<void> {
    const upload = this.#all.get(id);
    this.#all.delete(id);
    if (upload) await rm(upload.folder, { recursive: true, force: true }).catch(() => {});
  }

  #find(id: string): Upload {
    const upload = this.#all.get(id);
    if (upload) return upload;
    throw new PreserveError('The files that you dropped are no longer here.', 'Drop them again.');
  }
}
