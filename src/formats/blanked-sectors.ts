/**
 * Where a disk could not be read, a rescued file has zeros. The picture keeps its length and its end, loads without an
 * error, and shows stripes or nothing from there on.
 */
import { spanOfJpegPixels } from './cut-short.js';

const SECTOR = 512;
/** The bytes next to a blanked stretch may be zeros by chance. */
const SLACK = 2;
const BLANK = Buffer.alloc(SECTOR);

/** Cameras pad what stands around a JPEG's pixels to whole sectors. */
function spanOfPixels(bytes: Buffer): [start: number, end: number] {
  const head = bytes.toString('latin1', 0, 12);
  if (head.startsWith('\xff\xd8\xff')) return spanOfJpegPixels(bytes);
  return [0, /^(\x89PNG|GIF8|RIFF.{4}WEBP)/s.test(head) ? bytes.length : 0];
}

/** A plain area can be written as a long run of zeros too, but that does not begin and end with a sector. */
export function hasBlankedSectors(bytes: Buffer): boolean {
  const [first, last] = spanOfPixels(bytes);
  for (let start, end = first; (start = bytes.indexOf(BLANK, end)) >= 0;) {
    for (end = start; bytes[end] === 0;) end++;
    if ((start + SLACK) % SECTOR <= SLACK && end % SECTOR <= SLACK && end < last) return true;
  }
  return false;
}
