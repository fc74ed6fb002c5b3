import { PNG } from 'pngjs';
import { lruCache } from '../../util/collections.js';
import { decodeChromePng } from './chrome-png.js';

export interface Picture {
  width: number;
  height: number;
  /** RGBA. */
  data: Buffer;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A small cache, because a screenshot is usually compared with several others in a row. */
const recent = lruCache<Buffer, Picture>(4);

export function decodePicture(png: Buffer): Picture {
  return recent(png, () => decodeChromePng(png) ?? PNG.sync.read(png, { checkCRC: false }));
}

export function encodePicture({ width, height, data }: Picture): Buffer {
  return PNG.sync.write({ width, height, data } as PNG, { filterType: 1, deflateLevel: 6 });
}

/** The size that a PNG claims, without decoding it. */
export function sizeOfPng(png: Buffer): { width: number; height: number } | undefined {
  const isPng = png.length > 24 && png.toString('latin1', 1, 4) === 'PNG';
  return isPng ? { width: png.readUInt32BE(16), height: png.readUInt32BE(20) } : undefined;
}

/** One 32-bit value for each pixel. Signed, because V8 would heap-allocate unsigned values above 2^31. */
export function pixelsOf({ data }: Picture): Int32Array {
  return new Int32Array(data.buffer, data.byteOffset, data.length / 4);
}

/** The most common colour, estimated from every 97th pixel. */
export function backgroundOf(picture: Picture): number {
  const pixels = pixelsOf(picture);
  const counts = new Map<number, number>();
  for (let index = 0; index < pixels.length; index += 97) {
    const colour = pixels[index] ?? 0;
    counts.set(colour, (counts.get(colour) ?? 0) + 1);
  }
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** Whether it is one plain colour. */
export function isBlank(png: Buffer): boolean {
  const pixels = pixelsOf(decodePicture(png));
  return pixels.every((colour) => colour === pixels[0]);
}

/** Whether there is at least one screenshot and all are blank in the same colour. */
export function showsNothing({ screenshots }: { screenshots: readonly { png: Buffer }[] }): boolean {
  const last = screenshots.at(-1)?.png;
  return last !== undefined && screenshots.every(({ png }) => png.equals(last)) && isBlank(last);
}

/** Downscales by averaging squares of pixels. Undefined if the input is not a PNG. */
export function thumbnailOf(png: Buffer, longestSide = 160): Buffer | undefined {
  if (!sizeOfPng(png)) return undefined;
  const picture = decodePicture(png);
  const step = Math.ceil(Math.max(picture.width, picture.height) / longestSide);
  const [width, height] = [
    Math.max(1, Math.floor(picture.width / step)),
    Math.max(1, Math.floor(picture.height / step)),
  ];
  const data = Buffer.alloc(width * height * 4);
  for (let index = 0; index < data.length; index++) {
    const [x, y] = [(index >> 2) % width, Math.floor((index >> 2) / width)];
    let total = 0;
    for (let row = y * step; row < (y + 1) * step; row++) {
      for (let column = x * step; column < (x + 1) * step; column++) {
        total += picture.data[(row * picture.width + column) * 4 + (index & 3)] ?? 0;
      }
    }
    data[index] = total / step ** 2;
  }
  return encodePicture({ width, height, data });
}

/** A drawing is cut out if it fills less than this fraction of each side, and is then enlarged at most three times. */
const [SMALL_DRAWING, LEAST_CUT, MARGIN] = [0.72, 1 / 3, 1.1];

/** The part of a screenshot, in the same proportions, that holds a small drawing. Undefined if the drawing is large. */
export function closeUpOf(png: Buffer): Buffer | undefined {
  const picture = decodePicture(png);
  const [{ width, height }, pixels, background] = [picture, pixelsOf(picture), backgroundOf(picture)];
  let [left, top, right, bottom] = [width, height, -1, -1];
  for (let index = 0; index < pixels.length; index++) {
    if (pixels[index] === background) continue;
    bottom = Math.floor(index / width);
    top = Math.min(top, bottom);
    left = Math.min(left, index % width);
    right = Math.max(right, index % width);
  }
  const filled = Math.max((right - left) / width, (bottom - top) / height);
  if (right < 0 || filled >= SMALL_DRAWING) return undefined;
  const scale = Math.max(LEAST_CUT, filled * MARGIN);
  const cut = new PNG({ width: Math.round(width * scale), height: Math.round(height * scale) });
  const start = (middle: number, length: number, whole: number): number =>
    Math.max(0, Math.min(whole - length, Math.round(middle - length / 2)));
  const [x, y] = [start((left + right) / 2, cut.width, width), start((top + bottom) / 2, cut.height, height)];
  PNG.bitblt(picture as PNG, cut, x, y, cut.width, cut.height);
  return encodePicture(cut);
}
