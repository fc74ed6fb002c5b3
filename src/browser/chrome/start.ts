import type { CDPSession } from 'puppeteer-core';
import { launchBrowser, type Launched, type Launching } from '../launch.js';
import type { Executable } from '../locate.js';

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
  '--disable-partial-raster',
  '--disable-skia-runtime-opts',
  '--disable-lcd-text',
  '--font-render-hinting=none',
  '--disable-threaded-animation',
  '--disable-checker-imaging',
  '--disable-smooth-scrolling',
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
/** The checker's tabs live for seconds. */
const FOR_SHORT_VISITS = {
  v8Flags: [
    // V8's last compiler would cost more than it saves. Hot loops are still compiled.
    '--invocation-count-for-turbofan=100000',
    // Without their positions, all functions that have run are parsed again when the debugger is asked for a script's text.
    '--no-enable-lazy-source-positions',
  ],
  // It makes a new compositor for each page, also in place of the blank one that a tab has just opened with.
  disabledFeatures: ['RenderDocument'],
};

/** For any Chrome that shows a work, in a window or not. Only for root is the sandbox off: Chrome will not start with it. */
export function guardedArguments(
  platform: NodeJS.Platform,
  userId: number | undefined,
  { v8Flags = [], disabledFeatures = [] }: Partial<typeof FOR_SHORT_VISITS> = {},
): string[] {
  return [
    ...NO_WAY_OUT,
    '--enable-unsafe-swiftshader',
    '--autoplay-policy=no-user-gesture-required',
    // All frames of a work in one process share one session, and one order of events.
    '--disable-site-isolation-trials',
    // On macOS Chrome clones its own application at the start, and removes the clone only when it is asked to quit.
    `--disable-features=${[...DISABLED_FEATURES, ...disabledFeatures, ...(platform === 'darwin' ? ['MacAppCodeSignClone'] : [])].join(',')}`,
    `--js-flags=${[`--max-old-space-size=${SCRIPT_HEAP}`, ...v8Flags].join()}`,
    ...(userId === 0 ? ['--no-sandbox'] : []),
  ];
}

/** For the checker's own. */
export function chromeArguments(platform: NodeJS.Platform, userId: number | undefined): string[] {
  return [...guardedArguments(platform, userId, FOR_SHORT_VISITS), ...REPEATABLE, '--no-startup-window'];
}

/** `root` is the session of the browser as a whole. */
export async function startChrome(
  executable: Executable,
  options: Launching,
): Promise<Launched & { root: CDPSession }> {
  const launched = await launchBrowser(executable, {
    pipe: true,
    // The second would put a notice about testing above a visible window.
    ignoreDefaultArgs: ['about:blank', ...(options.headless ? [] : ['--enable-automation'])],
    // Tabs are driven over the protocol directly, so Puppeteer is kept from setting up pages of its own.
    targetFilter: (target) => String(target.type()) === 'browser',
    waitForInitialPage: false,
    ...options,
  });
  const root = await launched.browser.target().createCDPSession();
  // Puppeteer would hold each pop-up at its start, and with it the script that opened it.
  await root
    .connection()
    ?.send('Target.setAutoAttach', { autoAttach: false, waitForDebuggerOnStart: false, flatten: true });
  return { ...launched, root };
}

/** Has `root` told of every window, and each new one wait until it is let go. */
export function holdNewWindows(root: CDPSession): Promise<unknown> {
  const hold = { autoAttach: true, waitForDebuggerOnStart: true, flatten: true, filter: [{ type: 'page' }] };
  return Promise.all([
    root.send('Target.setDiscoverTargets', { discover: true }),
    root.send('Target.setAutoAttach', hold),
  ]);
}
