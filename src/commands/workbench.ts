import { Browser } from '../browser/browser.js';
import { withScratch, type Scratch } from '../storage/scratch.js';
import type { BrowserOptions, EngineOptions } from './options.js';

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
