import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import type { Engine } from './tab.js';

const MOST_TABS = 8;

async function launch(executable: string | undefined): Promise<Engine> {
  return (await import('./chrome/engine.js')).launchChrome(executable);
}

/** One browser process for any number of showings. It starts when it is first needed. */
export class Browser {
  readonly #executable: string | undefined;
  readonly #tabs = pLimit(Math.min(MOST_TABS, availableParallelism() + 1));
  #engine: Promise<Engine> | undefined;

  constructor(executable?: string) {
    this.#executable = executable;
  }

  /** Starts the browser now, beside other work. Whoever needs it next learns of any failure. */
  warmUp(): void {
    this.#started().catch(() => {});
  }

  async version(): Promise<string> {
    return (await this.#started()).version;
  }

  withEngine<T>(task: (engine: Engine) => Promise<T>): Promise<T> {
    return this.#tabs(async () => task(await this.#started()));
  }

  async close(): Promise<void> {
    this.#tabs.clearQueue();
    await (await this.#engine?.catch(() => undefined))?.close();
  }

  #started(): Promise<Engine> {
    return (this.#engine ??= launch(this.#executable));
  }
}

export async function withBrowser<T>(
  executable: string | undefined,
  task: (browser: Browser) => Promise<T>,
): Promise<T> {
  const browser = new Browser(executable);
  try {
    return await task(browser);
  } finally {
    await browser.close();
  }
}
