import { runHealthTrials } from '../audit/health/index.js';
import { holdToReference } from '../audit/health/reference.js';
import { Browser } from '../browser/browser.js';
import type { RenderContext } from '../browser/render.js';
import type { Capture } from '../capture/capture.js';
import { captureWork, type CapturePlan } from '../capture/examine/work.js';
import { nameOfUrl } from '../capture/lookups.js';
import type { Piece } from '../input/piece.js';
import { withScratch, type Scratch } from '../util/scratch.js';
import { conditionsOf, timeoutOf, type BrowserOptions, type CaptureOptions, type EngineOptions } from './options.js';
import { referenceFor } from './reference.js';

/** Neither starts unless it is needed. */
export interface Browsers {
  chrome: Browser;
  firefox: Browser;
}

export interface Workbench extends Browsers {
  scratch: Scratch;
}

export async function withBrowsers<T>(
  options: BrowserOptions & EngineOptions,
  task: (browsers: Browsers) => Promise<T>,
): Promise<T> {
  const { sharedBrowser: shared } = options;
  const chrome = shared instanceof Browser ? shared : new Browser('chrome', options.browser);
  const firefox = new Browser('firefox', options.firefox);
  try {
    return await task({ chrome, firefox });
  } finally {
    await Promise.all([chrome === shared || chrome.close(), firefox.close()]);
  }
}

/** Browsers and a temporary folder, all gone afterwards. Chrome starts while `task` reads its input. */
export function withWorkbench<T>(
  options: BrowserOptions & EngineOptions,
  task: (bench: Workbench) => Promise<T>,
): Promise<T> {
  return withScratch((scratch) =>
    withBrowsers(options, (browsers) => {
      browsers.chrome.warmUp();
      return task({ ...browsers, scratch });
    }),
  );
}

export function contextOf(browser: Browser, options: CaptureOptions): RenderContext {
  return {
    browser,
    conditions: conditionsOf(options),
    timeout: timeoutOf(options),
    onScreenshot: options.onScreenshot,
  };
}

/** The step that `audit` and `vendor` share. */
export async function examine(
  context: RenderContext,
  piece: Piece,
  plan: CapturePlan,
  { onProgress, reference: file }: CaptureOptions,
): Promise<Capture> {
  // First, so that a file which is no picture is refused at once.
  const picture = await referenceFor(context, piece, file);
  const capture = await captureWork(context, piece, plan, (url) => onProgress?.(`Examining ${nameOfUrl(url)}`));
  await runHealthTrials(context, piece.source, capture);
  return { ...capture, reference: picture && (await holdToReference(context, piece.source, capture, picture)) };
}
