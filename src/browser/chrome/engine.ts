import type { CDPSession, Protocol } from 'puppeteer-core';
import { sum } from '../../lists.js';
import { launchBrowser } from '../launch.js';
import { locateChrome } from '../locate.js';
import type { Engine } from '../tab.js';
import { BlankTabs } from './blank-tabs.js';
import { ChromeTab } from './tab.js';

const NO_WAY_OUT = [
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--no-proxy-server',
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--disable-quic',
  '--disable-component-update',
  '--no-pings',
];

const REPEATABLE = [
  '--disable-gpu',
  '--enable-unsafe-swiftshader',
  '--disable-partial-raster',
  '--disable-skia-runtime-opts',
  '--disable-lcd-text',
  '--font-render-hinting=none',
  '--disable-threaded-animation',
  '--disable-checker-imaging',
  '--disable-smooth-scrolling',
  '--autoplay-policy=no-user-gesture-required',
  // All frames of a work in one process share one session, and one order of events.
  '--disable-site-isolation-trials',
];

const DISABLED_FEATURES = [
  'WebRtcHideLocalIpsWithMdns',
  'HttpsUpgrades',
  'PaintHolding',
  'BackForwardCache',
  'LocalNetworkAccessChecks',
  // A spare process belongs to one browser context, and no context here gets a second tab.
  'SpareRendererForSitePerProcess',
];

/** Megabytes. A work that eats memory crashes its own tab, and not the computer. */
const SCRIPT_HEAP = 1024;
/** A request can arrive just before the news of the frame that made it. */
const OWNER_PATIENCE = 10_000;

type Tabs = Map<string | undefined, ChromeTab>;

/** Every request of every tab and worker is paused here, and handed to the tab that owns it. */
function routeRequests(root: CDPSession, tabs: Tabs): Promise<unknown> {
  const route = (event: Protocol.Fetch.RequestPausedEvent, deadline: number): void => {
    const owner = [...tabs.values()].find((tab) => tab.owns(event));
    if (owner) owner.answer(event);
    else if (performance.now() < deadline) setTimeout(route, 2, event, deadline).unref();
    else root.send('Fetch.failRequest', { requestId: event.requestId, errorReason: 'Aborted' }).catch(() => {});
  };
  root.on('Fetch.requestPaused', (event) => route(event, performance.now() + OWNER_PATIENCE));
  return root.send('Fetch.enable');
}

/** Every new window is held at its start, and handed to the tab in whose browser context it is. */
function routeWindows(root: CDPSession, tabs: Tabs, blanks: BlankTabs): Promise<unknown> {
  root.on('Target.targetCreated', ({ targetInfo }) =>
    tabs.get(targetInfo.browserContextId)?.notice(targetInfo.targetId),
  );
  root.on('Target.targetDestroyed', ({ targetId }) => tabs.forEach((tab) => tab.release(targetId)));
  root.on('Target.targetCrashed', ({ targetId, status }) => tabs.forEach((tab) => tab.lose(targetId, status)));
  root.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
    const [session, tab] = [root.connection()?.session(sessionId), tabs.get(targetInfo.browserContextId)];
    if (!session || blanks.receive(targetInfo.browserContextId, session)) return;
    if (tab) tab.adopt(session, targetInfo);
    else session.send('Runtime.runIfWaitingForDebugger').catch(() => {});
  });
  const hold = { autoAttach: true, waitForDebuggerOnStart: true, flatten: true, filter: [{ type: 'page' }] };
  return Promise.all([
    root.send('Target.setDiscoverTargets', { discover: true }),
    root.send('Target.setAutoAttach', hold),
  ]);
}

/** Only for root is the sandbox off: Chrome will not start with it. */
export function chromeArguments(platform: NodeJS.Platform, userId: number | undefined): string[] {
  return [
    ...NO_WAY_OUT,
    ...REPEATABLE,
    // On macOS Chrome clones its own application at the start, and removes the clone only when it is asked to quit.
    `--disable-features=${[...DISABLED_FEATURES, ...(platform === 'darwin' ? ['MacAppCodeSignClone'] : [])].join(',')}`,
    `--js-flags=--max-old-space-size=${SCRIPT_HEAP}`,
    '--no-startup-window',
    ...(userId === 0 ? ['--no-sandbox'] : []),
  ];
}

export async function launchChrome(choice: string | undefined): Promise<Engine> {
  const executable = await locateChrome(choice);
  const launched = await launchBrowser(executable, {
    headless: /headless.shell/.test(executable.path) ? 'shell' : true,
    pipe: true,
    args: chromeArguments(process.platform, process.getuid?.()),
    ignoreDefaultArgs: ['about:blank'],
    // Tabs are driven over the protocol directly, so Puppeteer is kept from setting up pages of its own.
    targetFilter: (target) => String(target.type()) === 'browser',
    waitForInitialPage: false,
  });
  const root = await launched.browser.target().createCDPSession();
  // Puppeteer would hold each pop-up at its start, and with it the script that opened it.
  await root
    .connection()
    ?.send('Target.setAutoAttach', { autoAttach: false, waitForDebuggerOnStart: false, flatten: true });
  const tabs: Tabs = new Map();
  const blanks = new BlankTabs(root);
  const [{ product, userAgent }] = await Promise.all([
    root.send('Browser.getVersion'),
    routeRequests(root, tabs),
    routeWindows(root, tabs, blanks),
  ]);
  launched.browser.on('disconnected', () => tabs.forEach((tab) => tab.lose()));
  return {
    version: product.replace('Headless', ''),
    isRunning: () => launched.browser.connected,
    async busySeconds() {
      const { processInfo } = await root.send('SystemInfo.getProcessInfo');
      return sum(processInfo.map(({ type, cpuTime }) => (type === 'renderer' ? 0 : cpuTime)));
    },
    spareTabs: { count: () => blanks.spares, add: () => blanks.addSpare() },
    async open(settings) {
      const blank = await blanks.take(settings.conditions.viewport);
      const id = blank.browserContextId;
      const tab = new ChromeTab(root, id, userAgent.replace('Headless', ''), settings, () => tabs.delete(id));
      tabs.set(id, tab);
      await tab.moveInto(blank);
      return tab;
    },
    close: () => launched.close(),
  };
}
