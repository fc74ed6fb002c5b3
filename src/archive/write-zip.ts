import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import JSZip from 'jszip';
import { readBody, streamBody } from '../content/body.js';
import { PreserveError } from '../errors.js';
import { formatBytes, LIMITS } from '../limits.js';
import { sum } from '../lists.js';
import type { Files } from './examination.js';

const TEXT = /\.(html?|xhtml|svg|css|m?js|json|xml|txt|csv|ttf|otf)$/i;
/** Compressing is slow, and what is large is seldom text. */
const MOST_TO_COMPRESS = 32 * 2 ** 20;
/** Up to this size an entry is held in memory, so that its header can state its size, which more readers accept. */
const LARGEST_HELD = 32 * 2 ** 20;
/** Two headers, each with the name, and at most the name again in Unicode. */
const overheadOf = (name: string): number => 128 + 4 * Buffer.byteLength(name);

/** Writes `files` under the folder `top`, or refuses if they would not fit a valid zip. */
export async function writeZip(target: string, top: string, files: Files, date: Date): Promise<void> {
  const size = sum([...files].map(([path, body]) => body.size + overheadOf(top + path)));
  if (files.size > LIMITS.archiveFiles || size > LIMITS.archiveBytes) {
    throw new PreserveError(
      `The archive would hold ${files.size} files and ${formatBytes(size)}; a zip holds ${LIMITS.archiveFiles} and ${formatBytes(LIMITS.archiveBytes)}.`,
      'Work on a copy of the folder without the largest files that the work does not use.',
    );
  }
  const zip = new JSZip();
  let room = MOST_TO_COMPRESS;
  for (const [path, body] of files) {
    const isCompressed = TEXT.test(path) && body.size <= room;
    if (isCompressed) room -= body.size;
    const content = 'bytes' in body || body.size === 0 ? readBody(body) : streamBody(body);
    zip.file(top + path, content, {
      date,
      createFolders: false,
      unixPermissions: 0o100644,
      compression: isCompressed ? 'DEFLATE' : 'STORE',
      compressionOptions: { level: 3 },
    });
  }
  const streamFiles = [...files.values()].some((body) => body.size > LARGEST_HELD);
  await pipeline(zip.generateNodeStream({ platform: 'UNIX', streamFiles }), createWriteStream(target));
}
