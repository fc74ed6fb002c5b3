import { setTimeout as sleep } from 'node:timers/promises';
import type { CDPSession, Protocol } from 'puppeteer-core';
import type { CallSite } from '../../page/api.js';
import { withoutFragment } from '../../references/urls.js';
import type { TabListener } from '../tab.js';

/** How long the browser may sit on loads that we have answered. It never finishes one that nobody reads. */
const PATIENCE = 3000;
/** Milliseconds. A page whose tasks fill more than a tenth of so long is still at work. */
const SAMPLE = 500;
/** These are read at the work's own pace, so their headers end them as far as waiting goes. */
const STREAMED = ['Fetch', 'Media', 'EventSource', 'Ping', 'Prefetch'];

export function siteOf(stack: Protocol.Runtime.StackTrace | undefined): CallSite | undefined {
  const frame = stack?.callFrames.find(({ url }) => /^(https?|file):/.test(url));
  return frame ? { url: frame.url, line: frame.lineNumber + 1 } : stack?.parent && siteOf(stack.parent);
}

function askerOf({ stack, url, lineNumber }: Protocol.Network.Initiator): CallSite | undefined {
  return siteOf(stack) ?? (url ? { url, line: (lineNumber ?? 0) + 1 } : undefined);
}

function reasonOf({ blockedReason, corsErrorStatus }: Protocol.Network.LoadingFailedEvent): string | undefined {
  if (corsErrorStatus) return `the browser's cross-origin rules forbid it (${corsErrorStatus.corsError})`;
  if (blockedReason === 'mixed-content') return 'the browser refuses an http address on an https page';
  if (blockedReason === 'csp') return "the page's Content-Security-Policy forbids it";
  return blockedReason && blockedReason !== 'inspector' ? `the browser blocks it (${blockedReason})` : undefined;
}

/** Knows what one tab is loading. A page announces a load before it answers our next call, so none slips by. */
export class Traffic {
  readonly #listener: TabListener;
  /** What the browser has begun, by request or frame, with the session that told of it. */
  readonly #open = new Map<string, string>();
  readonly #urls = new Map<string, string>();
  /** By frame, the requests for its documents since it last stopped loading. */
  readonly #documents = new Map<string, string[]>();
  /** What we ourselves still have to do. */
  #tasks = 0;
  #loads = 0;
  #changed: () => void = () => {};

  constructor(listener: TabListener) {
    this.#listener = listener;
  }

  has(requestId: string): boolean {
    return this.#urls.has(requestId);
  }

  watch(session: CDPSession): void {
    session.on('Network.requestWillBeSent', ({ requestId, request, initiator, type, frameId }) => {
      if (type === 'Document' && frameId) {
        this.#documents.set(frameId, [...(this.#documents.get(frameId) ?? []), requestId]);
      }
      const url = withoutFragment(request.url);
      this.#urls.set(requestId, url.startsWith('data:') ? 'data:' : url);
      if (!url.startsWith('data:')) this.#listener.asked(url, askerOf(initiator));
      this.begin(requestId, session.id());
    });
    session.on('Network.responseReceived', ({ requestId, type }) => STREAMED.includes(type) && this.end(requestId));
    session.on('Network.loadingFinished', ({ requestId }) => this.end(requestId));
    session.on('Network.loadingFailed', (event) => {
      const [url, reason] = [this.#urls.get(event.requestId), reasonOf(event)];
      if (url && reason) this.#listener.refused(url, reason);
      this.end(event.requestId);
    });
    session.on('Network.webSocketCreated', ({ requestId, url, initiator }) => {
      this.#listener.socket(url, initiator && askerOf(initiator));
      this.begin(requestId, session.id());
    });
    session.on('Network.webSocketClosed', ({ requestId }) => this.end(requestId));
    session.on('Page.frameStartedLoading', ({ frameId }) => this.begin(`frame ${frameId}`, session.id()));
    for (const event of ['Page.frameStoppedLoading', 'Page.frameDetached'] as const) {
      session.on(event, ({ frameId }) => {
        // The end of a document's own request is now and then not announced, above all if it leads on to another.
        for (const requestId of this.#documents.get(frameId) ?? []) this.end(requestId);
        this.#documents.delete(frameId);
        this.end(`frame ${frameId}`);
      });
    }
    session.on('Page.frameRequestedNavigation', ({ reason, url }) => {
      if (reason.endsWith('Refresh')) this.#listener.refreshes(withoutFragment(url));
      // Its request is still to come. Counting it now makes whoever waits for quiet look once more.
      this.#loads++;
    });
  }

  /** Nothing more will be heard of what a closed window or worker had begun. */
  forget(sessionId: string): void {
    for (const [id, owner] of this.#open) if (owner === sessionId) this.end(id);
  }

  begin(id: string, sessionId: string): void {
    this.#open.set(id, sessionId);
    this.#loads++;
    this.#changed();
  }

  end(id: string): void {
    if (this.#open.delete(id)) this.#changed();
  }

  /** Counts as loading until `task` ends, however long that takes. */
  during(task: Promise<unknown>): void {
    this.#tasks++;
    this.#loads++;
    const done = (): void => {
      this.#tasks--;
      this.#changed();
    };
    task.then(done, done);
  }

  /** `taskTime` gives the milliseconds that the page has spent in tasks, once it has time for us. */
  async quiet(taskTime: () => Promise<number>): Promise<number> {
    while (this.#tasks > 0 || this.#open.size > 0) {
      let timer: NodeJS.Timeout | undefined;
      const stalled = await new Promise<boolean>((resolve) => {
        this.#changed = () => resolve(false);
        timer = setTimeout(() => void this.#isIdle(taskTime).then(resolve), PATIENCE).unref();
      });
      clearTimeout(timer);
      if (stalled && this.#tasks === 0) this.#open.clear();
    }
    return this.#loads;
  }

  /** A busy page is not a stalled one. Nor is one that answers between the scripts of a document that is still loading. */
  async #isIdle(taskTime: () => Promise<number>): Promise<boolean> {
    const before = await taskTime();
    if (![...this.#open.keys()].some((id) => id.startsWith('frame '))) return true;
    await sleep(SAMPLE, undefined, { ref: false });
    return (await taskTime()) - before < SAMPLE / 10;
  }
}
