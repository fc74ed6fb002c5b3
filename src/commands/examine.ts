import type { Browser } from '../browser/browser.js';
import type { RenderContext } from '../browser/render.js';
import type { Capture } from '../capture/capture.js';
import { nameOfUrl } from '../capture/lookups.js';
import { captureWork, type CapturePlan } from '../examine/work.js';
import { runHealthTrials } from '../health/index.js';
import type { Piece } from '../source/piece.js';
import { conditionsOf, timeoutOf, type CaptureOptions } from './options.js';

export function contextOf(browser: Browser, options: CaptureOptions): RenderContext {
  return { browser, conditions: conditionsOf(options), timeout: timeoutOf(options) };
}

/** The step that `audit` and `vendor` share. */
export async function examine(
  context: RenderContext,
  piece: Piece,
  plan: CapturePlan,
  { onProgress }: CaptureOptions,
): Promise<Capture> {
  const capture = await captureWork(context, piece, plan, (url) => onProgress?.(`Examining ${nameOfUrl(url)}`));
  await runHealthTrials(context, piece.source, capture);
  return capture;
}
