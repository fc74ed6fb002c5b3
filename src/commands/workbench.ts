import { withBrowser, type Browser } from '../browser/browser.js';
import { withScratch, type Scratch } from '../content/scratch.js';
import type { BrowserOptions } from './options.js';

export interface Workbench {
  browser: Browser;
  scratch: Scratch;
}

/** A browser and a temporary folder, both gone afterwards. The browser starts while `task` reads its input. */
export function withWorkbench<T>(options: BrowserOptions, task: (bench: Workbench) => Promise<T>): Promise<T> {
  return withScratch((scratch) =>
    withBrowser(options.browser, (browser) => {
      browser.warmUp();
      return task({ browser, scratch });
    }),
  );
}
