/**
 * Notices when a person goes back or forward, or reloads. The browser is asked and not the page, which hears of it only
 * while it is being replaced, and not at all if the way leads to another site.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { CDPSession } from 'puppeteer-core';

/** Milliseconds. A work's `history.back()` that has led nowhere by then never will. */
const CLAIM_LASTS = 1000;
/** While one page replaces another, the browser does not tell its history. */
const RETRY = { times: 20, ms: 25 };

export class HistoryWatch {
  readonly #session: CDPSession;
  #index = Promise.resolve(0);
  #claimedAt = -Infinity;

  /** `listener` is told at once. Its promise gives the steps, 0 for a reload, or nothing if it was not the person. */
  constructor(session: CDPSession, topId: string, listener: (by: Promise<number | undefined>) => void) {
    this.#session = session;
    let wasAskedFor = false;
    session.on('Page.frameRequestedNavigation', ({ frameId }) => (wasAskedFor ||= frameId === topId));
    session.on('Page.frameStartedNavigating', ({ frameId, navigationType }) => {
      if (/^(history|restore)/.test(navigationType)) listener(this.#travelled());
      if (frameId !== topId) return;
      if (navigationType.startsWith('reload') && !wasAskedFor) listener(Promise.resolve(0));
      wasAskedFor = false;
    });
    for (const event of ['Page.frameNavigated', 'Page.navigatedWithinDocument'] as const) {
      session.on(event, () => void (this.#index = this.#readIndex(this.#index)));
    }
  }

  /** The work says that the next journey is its own. It will make that again by itself. */
  claim(): void {
    this.#claimedAt = Date.now();
  }

  async #travelled(): Promise<number | undefined> {
    const [before, began] = [this.#index, Date.now()];
    this.#index = this.#readIndex(before);
    const [from, to] = await Promise.all([before, this.#index]);
    // One journey may move several frames, and each tells of it.
    if (to === from) return undefined;
    const isClaimed = began - this.#claimedAt < CLAIM_LASTS;
    this.#claimedAt = -Infinity;
    return isClaimed ? undefined : to - from;
  }

  /** During a journey, this is where it leads. */
  async #readIndex(known: Promise<number>): Promise<number> {
    for (let tries = 0; tries < RETRY.times && !this.#session.detached; tries++) {
      const history = await this.#session.send('Page.getNavigationHistory').catch(() => sleep(RETRY.ms));
      if (history) return history.currentIndex;
    }
    return known;
  }
}
