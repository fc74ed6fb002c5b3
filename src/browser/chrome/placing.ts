import type { CDPSession } from 'puppeteer-core';
import type { Conditions } from '../conditions.js';

/** A headless screen has a pointer at its corner, and a window that opens under it is told of a hover. */
export const OFF_THE_POINTER = { left: 50, top: 50 };
/** Pixels. The headless shell never draws a window that is smaller than its distance from the screen's corner. */
const SMALLEST_WINDOW = 100;

/** Gives a window the size of `viewport`, at a place where it is drawn. */
export async function placeWindow(
  root: CDPSession,
  targetId: string,
  { width, height }: Conditions['viewport'],
): Promise<void> {
  const { windowId } = await root.send('Browser.getWindowForTarget', { targetId });
  const size = { width: Math.max(SMALLEST_WINDOW, width), height: Math.max(SMALLEST_WINDOW, height) };
  await root.send('Browser.setWindowBounds', { windowId, bounds: { ...OFF_THE_POINTER, ...size } });
}
