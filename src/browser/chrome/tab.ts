import type { CDPSession, Protocol } from 'puppeteer-core';
import type { Input } from '../conditions.js';
import { clockProgram, frameProgram, type Realm, type ScriptError, type Tab, type TabSettings } from '../tab.js';
import { sendInput } from './input.js';
import { ChromeRealm } from './realm.js';
import { deliver, readRequest } from './requests.js';
import { siteOf, Traffic } from './traffic.js';

const MOST_POPUPS = 4;
/** A headless screen has a pointer at its corner, and a window that opens under it is told of a hover. */
const OFF_THE_POINTER = { left: 50, top: 50 };
const AUTO_ATTACH = { autoAttach: true, waitForDebuggerOnStart: true, flatten: true };
/** The browser need not keep bodies for us: we have them. */
const NO_BUFFERS = { maxTotalBufferSize: 0, maxResourceBufferSize: 0 };

function readError({ text, exception, stackTrace, url, lineNumber }: Protocol.Runtime.ExceptionDetails): ScriptError {
  const description =
    exception?.description ??
    (exception && 'value' in exception ? String(exception.value) : text.replace(/^Uncaught (\(in promise\) )?/, ''));
  // An error from a timer is reported by our clock, so only its own stack says where it was thrown.
  const [, thrownIn, line] = /\n\s+at .*?((?:https?|file):\/\/\S+?):(\d+):\d+/.exec(description) ?? [];
  const reported = url && /^(https?|file):/.test(url) ? { url, line: lineNumber + 1 } : siteOf(stackTrace);
  return {
    message: (description.split('\n')[0] ?? '').slice(0, 500),
    site: thrownIn ? { url: thrownIn, line: Number(line) } : reported,
  };
}

/** A page in a browser context of its own, which shares no cookies, cache or process with any other. */
export class ChromeTab implements Tab {
  readonly #root: CDPSession;
  readonly #session: CDPSession;
  readonly #ids: { browserContextId: string; targetId: string };
  readonly #settings: TabSettings;
  readonly #open: Set<ChromeTab>;
  readonly #traffic: Traffic;
  readonly #realms = new Map<number | string, ChromeRealm>();
  /** The frames, workers and windows whose requests are this tab's. */
  readonly #owned = new Set<string>();
  readonly #popups: string[] = [];
  #inspector: Promise<unknown> | undefined;
  #isInspectorLoading = false;

  private constructor(
    root: CDPSession,
    session: CDPSession,
    ids: { browserContextId: string; targetId: string },
    settings: TabSettings,
    open: Set<ChromeTab>,
  ) {
    this.#root = root;
    this.#session = session;
    this.#ids = ids;
    this.#settings = settings;
    this.#traffic = new Traffic(settings.listener);
    this.#owned.add(ids.targetId);
    this.#open = open.add(this);
  }

  /** The tab is in `open` until it closes. */
  static async open(
    root: CDPSession,
    userAgent: string,
    settings: TabSettings,
    open: Set<ChromeTab>,
  ): Promise<ChromeTab> {
    const { browserContextId } = await root.send('Target.createBrowserContext');
    const [{ targetId }] = await Promise.all([
      root.send('Target.createTarget', {
        url: 'about:blank',
        browserContextId,
        newWindow: true,
        ...OFF_THE_POINTER,
        ...settings.conditions.viewport,
      }),
      root.send('Browser.setDownloadBehavior', { behavior: 'deny', browserContextId }),
    ]);
    const session = await root.connection()?.createSession({ targetId } as Protocol.Target.TargetInfo);
    if (!session) throw new Error('The connection to the browser has closed');
    const tab = new ChromeTab(root, session, { browserContextId, targetId }, settings, open);
    await tab.#prepare(userAgent);
    return tab;
  }

  owns({ frameId, networkId }: Protocol.Fetch.RequestPausedEvent): boolean {
    return this.#owned.has(frameId) || (networkId !== undefined && this.#traffic.has(networkId));
  }

  answer(event: Protocol.Fetch.RequestPausedEvent): void {
    if (this.#isInspectorLoading && event.resourceType === 'Other') {
      return void deliver(this.#root, event.requestId, 'fail').catch(() => {});
    }
    const window =
      event.frameId === this.#ids.targetId ? 'own' : this.#popups.includes(event.frameId) ? 'new' : undefined;
    const request = readRequest(event, window);
    this.#traffic.during(
      this.#settings.gateway.handle(request, (decision) => deliver(this.#root, event.requestId, decision)),
    );
  }

  /** Takes charge of a new window or worker, if it belongs to this tab. */
  notice({ browserContextId, targetId, type }: Protocol.Target.TargetInfo): void {
    if (browserContextId !== this.#ids.browserContextId || this.#owned.has(targetId)) return;
    this.#owned.add(targetId);
    if (type === 'page' && this.#popups.push(targetId) > MOST_POPUPS) {
      this.#root.send('Target.closeTarget', { targetId }).catch(() => {});
    }
  }

  lose(): void {
    this.#settings.listener.crashed();
  }

  async goto(url: string): Promise<void> {
    await this.#session.send('Page.navigate', { url });
  }

  realms(): Realm[] {
    return [...this.#realms.values()];
  }

  quiet(): Promise<number> {
    return this.#traffic.quiet(() => this.#session.send('Runtime.evaluate', { expression: '0' }).catch(() => {}));
  }

  input(input: Input): Promise<void> {
    return sendInput(this.#session, input);
  }

  async screenshot(): Promise<Buffer> {
    const { data } = await this.#session.send('Page.captureScreenshot', { format: 'png', optimizeForSpeed: true });
    return Buffer.from(data, 'base64');
  }

  async close(): Promise<void> {
    this.#open.delete(this);
    await this.#root
      .send('Target.disposeBrowserContext', { browserContextId: this.#ids.browserContextId })
      .catch(() => {});
  }

  async #prepare(userAgent: string): Promise<void> {
    const session = this.#session;
    const { conditions, variation } = this.#settings;
    const source = frameProgram(this.#settings);
    this.#watch(session);
    session.on('Page.frameAttached', ({ frameId }) => this.#owned.add(frameId));
    session.on('Page.javascriptDialogOpening', () => {
      this.#settings.listener.dialog();
      session.send('Page.handleJavaScriptDialog', { accept: true }).catch(() => {});
    });
    session.on('Inspector.targetCrashed', () => this.lose());
    session.on('Runtime.executionContextCreated', ({ context }) => {
      const { isDefault, frameId } = context.auxData as { isDefault: boolean; frameId: string };
      const kind = frameId === this.#ids.targetId ? 'top' : 'frame';
      if (isDefault) {
        this.#realms.set(
          context.id,
          new ChromeRealm(kind, session, { id: frameId, contextId: context.id, inspect: () => this.#inspect() }),
        );
      }
    });
    session.on('Runtime.executionContextDestroyed', ({ executionContextId }) => this.#forget(executionContextId));
    session.on('Runtime.executionContextsCleared', () => [...this.#realms.keys()].forEach((key) => this.#forget(key)));
    await Promise.all([
      session.send('Page.enable'),
      session.send('Runtime.enable'),
      session.send('Network.enable', NO_BUFFERS),
      session.send('Target.setAutoAttach', AUTO_ATTACH),
      session.send('Emulation.setDeviceMetricsOverride', {
        ...conditions.viewport,
        screenWidth: conditions.viewport.width,
        screenHeight: conditions.viewport.height,
        deviceScaleFactor: variation.scale ?? 1,
        mobile: false,
      }),
      session.send('Emulation.setUserAgentOverride', { userAgent, acceptLanguage: conditions.locale }),
      session.send('Emulation.setTimezoneOverride', { timezoneId: conditions.timeZone }),
      session.send('Emulation.setLocaleOverride', { locale: conditions.locale }),
      session.send('Emulation.setFocusEmulationEnabled', { enabled: true }),
      session.send('Emulation.setEmulatedMedia', {
        features: [
          { name: 'prefers-color-scheme', value: 'light' },
          { name: 'prefers-reduced-motion', value: 'no-preference' },
        ],
      }),
      session.send('Emulation.setScriptExecutionDisabled', { value: variation.scripts === false }),
      session.send('Animation.setPlaybackRate', { playbackRate: 0 }),
      session.send('Page.addScriptToEvaluateOnNewDocument', { source }),
    ]);
  }

  /** The style inspector starts by asking for each document again. Those requests are not the work's. */
  #inspect(): Promise<unknown> {
    const start = async (): Promise<void> => {
      this.#isInspectorLoading = true;
      await Promise.all([this.#session.send('DOM.getDocument', { depth: 0 }), this.#session.send('CSS.enable')]);
      this.#isInspectorLoading = false;
    };
    return (this.#inspector ??= start());
  }

  #watch(session: CDPSession): void {
    this.#traffic.watch(session);
    session.on('Runtime.exceptionThrown', ({ exceptionDetails }) =>
      this.#settings.listener.error(readError(exceptionDetails)),
    );
    session.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
      const child = session.connection()?.session(sessionId);
      if (child) this.#traffic.during(this.#adoptWorker(child, targetInfo));
    });
    session.on('Target.detachedFromTarget', ({ sessionId }) => {
      this.#forget(sessionId);
      this.#traffic.end(sessionId);
    });
  }

  /** A worker has no timers yet when it is attached, so it gets the clock at a stop just before its first script. */
  async #adoptWorker(session: CDPSession, { type, targetId }: Protocol.Target.TargetInfo): Promise<void> {
    this.#owned.add(targetId);
    this.#watch(session);
    const giveClock = async (): Promise<void> => {
      await session.send('Runtime.evaluate', { expression: clockProgram(this.#settings) });
      this.#realms.set(session.id(), new ChromeRealm('worker', session));
      await session.send('Debugger.disable');
      this.#traffic.end(session.id());
    };
    const commands = [session.send('Runtime.enable'), session.send('Network.enable', NO_BUFFERS)] as Promise<unknown>[];
    if (type === 'worker') {
      this.#traffic.begin(session.id());
      session.once('Debugger.paused', () => this.#traffic.during(giveClock()));
      commands.push(
        session.send('Target.setAutoAttach', AUTO_ATTACH),
        session.send('Debugger.enable'),
        session.send('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptExecution' }),
      );
    }
    await Promise.allSettled([...commands, session.send('Runtime.runIfWaitingForDebugger')]);
    // The request for a worker's code bears the worker's id, and its end is not always announced.
    this.#traffic.end(targetId);
  }

  #forget(key: number | string): void {
    this.#realms.get(key)?.destroy();
    this.#realms.delete(key);
  }
}
