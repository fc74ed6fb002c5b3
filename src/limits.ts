import { PreserveError } from './errors.js';

const MB = 2 ** 20;

/** Where the tool refuses to go on. docs/limits.md gives the reasons. */
export const LIMITS = {
  workFiles: 20_000,
  workBytes: 1_800 * MB,
  folderDepth: 64,
  /** A response crosses to the browser in one message. Sound and video go in ranges and may be larger. */
  responseBytes: 64 * MB,
  /** A zip without the 64-bit extension holds 65,535 entries and 4 GiB. */
  archiveFiles: 65_000,
  archiveBytes: 4_000 * MB,
  /** How many times its own size a zip may unpack to, once that is more than `expansionFloor`. */
  expansionRatio: 200,
  expansionFloor: 256 * MB,
  entityCharacters: 10 * MB,
} as const;

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} bytes`;
  return bytes < MB ? `${(bytes / 1024).toFixed(1)} kB` : `${(bytes / MB).toFixed(1)} MB`;
}

export function checkWorkSize(files: number, bytes: number): void {
  const advice = 'Name a folder that holds this work alone, or name its start page as a single file.';
  if (files > LIMITS.workFiles) throw new PreserveError(`The work has more than ${LIMITS.workFiles} files.`, advice);
  if (bytes > LIMITS.workBytes) {
    throw new PreserveError(`The work is larger than ${formatBytes(LIMITS.workBytes)}.`, advice);
  }
}

/** Milliseconds of a work's time that one step may wait. */
export const LONGEST_WAIT = 3_600_000;
