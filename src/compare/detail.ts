/** Where a picture has something to look at. An eye goes to edges, and passes over flat colour however wide. */
import { maskOf } from './difference.js';
import { decodePicture, pixelsOf, type Box, type Picture } from './picture.js';

/** Pixels along the side of a cell. A cell with one sharp edge in it counts as much as one with many. */
export const CELL = 8;
/** Levels of one channel between two neighbours, up to which an edge is not seen. */
const FAINT = 3;
/** The contrast, summed over a cell, of one plain edge across it. Specks and grain have far less. */
const FULL = CELL * 128;

export interface DetailMap {
  columns: number;
  rows: number;
  /** For each cell, from 0 to 1. */
  detail: Float32Array;
}

function mapDetail(picture: Picture, ignored?: Uint8Array): DetailMap {
  const { width, height, data } = picture;
  const [columns, rows] = [Math.ceil(width / CELL), Math.ceil(height / CELL)];
  const [pixels, contrast] = [pixelsOf(picture), new Float32Array(columns * rows)];
  const channel = (a: number, b: number): number => Math.abs((data[a] ?? 0) - (data[b] ?? 0));
  const between = (a: number, b: number): number =>
    pixels[a] === pixels[b]
      ? 0
      : Math.max(channel(4 * a, 4 * b), channel(4 * a + 1, 4 * b + 1), channel(4 * a + 2, 4 * b + 2));
  for (let y = 0; y < height; y++) {
    for (let x = 0, index = y * width; x < width; x++, index++) {
      const level = Math.max(x && between(index, index - 1), y && between(index, index - width));
      if (level <= FAINT || ignored?.[index]) continue;
      const cell = Math.floor(y / CELL) * columns + Math.floor(x / CELL);
      contrast[cell] = (contrast[cell] ?? 0) + level - FAINT;
    }
  }
  return { columns, rows, detail: contrast.map((total) => Math.min(1, total / FULL)) };
}

const known = new WeakMap<Buffer, DetailMap>();

export function detailOf(png: Buffer, ignored: readonly Box[] = []): DetailMap {
  const picture = (): Picture => decodePicture(png);
  if (ignored.length > 0) return mapDetail(picture(), maskOf(ignored, picture()));
  const map = known.get(png) ?? mapDetail(picture());
  known.set(png, map);
  return map;
}

/** In cells. */
export function amountOfDetail(png: Buffer): number {
  return detailOf(png).detail.reduce((total, each) => total + each, 0);
}

/** The share of a picture's detail that lies where none of the `earlier` pictures had any. */
export function noveltyOf(png: Buffer, earlier: readonly Buffer[]): number {
  if (earlier.some((each) => each.equals(png))) return 0;
  const maps = earlier.map((each) => detailOf(each).detail);
  const fresh = detailOf(png).detail.reduce(
    (total, each, cell) => total + Math.max(0, each - Math.max(0, ...maps.map((map) => map[cell] ?? 0))),
    0,
  );
  return fresh === 0 ? 0 : fresh / amountOfDetail(png);
}
