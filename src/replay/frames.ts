import type { Files } from '../archive/examination.js';
import type { PageRecord } from '../archive/record.js';
import type { Conditions } from '../browser/conditions.js';
import type { Frame } from '../browser/visit.js';
import type { BaselineFrame } from '../capture/capture.js';
import { findDifference, type PixelDifference } from '../compare/difference.js';
import { decodePicture, sizeOfPng, type Box } from '../compare/picture.js';
import { readBody } from '../storage/body.js';
import { count } from '../words.js';
import type { Difference, Evidence } from './verdict.js';

export type FrameDifference = Pick<Difference, 'message' | 'frame' | 'pixels' | 'box'> & { evidence?: Evidence };

function isSound(png: Buffer, { width, height }: Conditions['viewport']): boolean {
  const size = sizeOfPng(png);
  try {
    return size?.width === width && size.height === height && decodePicture(png).data.length > 0;
  } catch {
    return false;
  }
}

/** A page's stored frames. One that is lost has no bytes. */
export function storedFrames(page: PageRecord, files: Files): BaselineFrame[] {
  return page.frames.map(({ label, path, unstable }) => {
    const body = files.get(path);
    return { label, unstable, png: body ? readBody(body) : Buffer.alloc(0) };
  });
}

function describePlace({ x, y, width, height }: Box, viewport: Conditions['viewport']): string {
  if (width * height > (viewport.width * viewport.height) / 2) return 'across most of the picture';
  const third = (middle: number, whole: number): number => Math.min(2, Math.floor((3 * middle) / whole));
  const words = [
    ['top', '', 'bottom'][third(y + height / 2, viewport.height)],
    ['left', '', 'right'][third(x + width / 2, viewport.width)],
  ];
  return `at the ${words.filter(Boolean).join(' ') || 'centre'} (${width} by ${height} pixels from x ${x}, y ${y})`;
}

export function describeDifference(
  frame: string,
  { pixels, box }: PixelDifference,
  size: Conditions['viewport'],
): string {
  return `In the frame "${frame}", ${count(pixels, 'pixel differs', 'pixels differ')} ${describePlace(box, size)}.`;
}

export function compareFrames(
  baseline: readonly BaselineFrame[],
  replay: readonly Frame[],
  viewport: Conditions['viewport'],
): FrameDifference[] {
  return baseline.flatMap(({ label: frame, png, unstable }, index): FrameDifference[] => {
    const actual = replay[index]?.png;
    if (!actual) return [{ frame, message: `The frame "${frame}" was never reached.` }];
    if (png.equals(actual)) return [];
    if (!isSound(png, viewport)) {
      return [{ frame, message: `The stored frame "${frame}" is missing or cannot be read.` }];
    }
    const found = findDifference(png, actual, unstable);
    if (!found) return [];
    const message = describeDifference(frame, found, viewport);
    return [{ frame, message, ...found, evidence: { baseline: png, replay: actual, ignored: unstable } }];
  });
}
