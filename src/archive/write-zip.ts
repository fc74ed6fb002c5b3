import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import JSZip from 'jszip';
import type CompressedObject from 'jszip/lib/compressedObject.js';
import pLimit from 'p-limit';
import { PreserveError } from '../errors.js';
import { formatBytes, LIMITS } from '../limits.js';
import { sum } from '../lists.js';
import { CHUNK, type Body } from '../storage/body.js';
import type { Files } from './examination.js';
import { compressedEntry, PlainEntry, type Method } from './zip-entry.js';

const TEXT = /\.(html?|xhtml|svg|css|m?js|json|xml|txt|csv|ttf|otf)$/i;
/** Compressing is slow, and what is large is seldom text. */
const MOST_TO_COMPRESS = 32 * 2 ** 20;
/** Up to this size an entry is held in memory, so that its header can state its size, which more readers accept. */
const LARGEST_HELD = 32 * 2 ** 20;
const THREADS = 4;
/** Two headers, each with the name, and at most the name again in Unicode. */
const overheadOf = (name: string): number => 128 + 4 * Buffer.byteLength(name);

export interface ZipOptions {
  /** Lets what is not text be read in place. */
  mustStore?: boolean;
  /** By path, for the files that have a date of their own. */
  dates?: ReadonlyMap<string, Date>;
}

/** A zip can only tell dates from 1980 to 2107. */
function nearestZipDate(date: Date): Date {
  return new Date(Math.min(Math.max(date.getTime(), Date.UTC(1980, 0, 1)), Date.UTC(2107, 11, 31)));
}

/** By checksum, since most of a copy's files are the originals again. */
async function compressText(files: Files): Promise<Map<string, CompressedObject>> {
  const chosen = new Map<string, Body>();
  let room = MOST_TO_COMPRESS;
  for (const [path, body] of files) {
    if (!TEXT.test(path) || body.size === 0 || body.size > room || chosen.has(body.sha512)) continue;
    chosen.set(body.sha512, body);
    room -= body.size;
  }
  return new Map(
    await pLimit(THREADS).map(chosen, async ([sha512, body]) => [sha512, await compressedEntry(body)] as const),
  );
}

/** Writes `files` under the folder `top`, or refuses if they would not fit a valid zip. */
export async function writeZip(
  target: string,
  top: string,
  files: Files,
  date: Date,
  { mustStore = false, dates }: ZipOptions = {},
): Promise<void> {
  const size = sum([...files].map(([path, body]) => body.size + overheadOf(top + path)));
  if (files.size > LIMITS.archiveFiles || size > LIMITS.archiveBytes) {
    throw new PreserveError(
      `The archive would hold ${files.size} files and ${formatBytes(size)}; a zip holds ${LIMITS.archiveFiles} and ${formatBytes(LIMITS.archiveBytes)}.`,
      'Work on a copy of the folder without the largest files that the work does not use.',
    );
  }
  const zip = new JSZip();
  const compressed = await compressText(files);
  const streamFiles = [...files.values()].some((body) => body.size > LARGEST_HELD);
  // Java's ZipInputStream refuses a stored entry whose size follows it.
  const method: Method = streamFiles && !mustStore ? 'DEFLATE' : 'STORE';
  for (const [path, body] of files) {
    const packed = compressed.get(body.sha512);
    zip.file(top + path, (packed ?? new PlainEntry(body, method)) as unknown as Buffer, {
      date: nearestZipDate(dates?.get(path) ?? date),
      createFolders: false,
      unixPermissions: 0o100644,
      compression: packed ? 'DEFLATE' : method,
    });
  }
  await pipeline(
    zip.generateNodeStream({ platform: 'UNIX', streamFiles }),
    createWriteStream(target, { highWaterMark: CHUNK }),
  );
}
