import { createReadStream, createWriteStream } from 'node:fs';
import { lstat, readdir } from 'node:fs/promises';
import path from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import JSZip from 'jszip';

/** Writes `FOLDER.zip` beside it, since a browser saves only single files. Links are left out. */
export async function zipFolder(folder: string): Promise<void> {
  const zip = new JSZip();
  for (const name of await readdir(folder, { recursive: true })) {
    const file = path.join(folder, name);
    const stats = await lstat(file);
    // Opened on the first read, so that thousands of files do not use up the descriptors.
    async function* chunks(): AsyncGenerator<Buffer> {
      yield* createReadStream(file);
    }
    const inZip = path.relative(path.dirname(folder), file).replaceAll(path.sep, '/');
    if (stats.isFile()) zip.file(inZip, Readable.from(chunks(), { objectMode: false }), { date: stats.mtime });
  }
  await pipeline(zip.generateNodeStream({ streamFiles: true }), createWriteStream(`${folder}.zip`));
}
