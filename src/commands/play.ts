import type { ChecksumProblem } from '../archive/bag/check.js';
import type { KioskPlan } from '../archive/exhibit/kiosk.js';
import { serveProxy, throughProxy } from '../archive/exhibit/proxy.js';
import { serveFolder } from '../archive/exhibit/serve.js';
import { reportingMissing, uneditedSource } from '../archive/exhibit/unedited.js';
import { openArchive, type Archive, type OpenedArchive } from '../archive/open.js';
import { PATHS } from '../archive/paths.js';
import { isRestored } from '../archive/restored.js';
import { locateFullChrome } from '../browser/locate.js';
import { staticSource } from '../input/files/static-server.js';
import { LOCAL_ROOT } from '../input/files/work-files.js';
import { isReply } from '../input/source.js';
import { PreserveError } from '../util/errors.js';
import { Scratch } from '../util/scratch.js';
import { checkNumber } from './options.js';

export interface PlayOptions {
  /** Default: any free port. */
  port?: number;
  /** Serve the restored copy. */
  restored?: boolean;
  /** Show the unedited work, at its first addresses, in a window of our own. */
  original?: boolean;
  /**
   * The same on the whole screen, started again after a crash or `idle` seconds without input. It shows a restoration
   * that stands for the work, unless `original` is set.
   */
  kiosk?: boolean;
  /** Default 300. With 0 a kiosk starts again only after a crash. */
  idle?: number;
  /** For the window: the path of Chrome, Chromium or Edge. */
  browser?: string;
  /** Serve the unedited work through an HTTP proxy. */
  proxy?: boolean;
  /** Told once of each thing that the unedited work asks for and the archive does not have. */
  onMissing?: (request: string) => void;
  onRestart?: KioskPlan['onRestart'];
}

export interface Player {
  /** The address to open. That of a served copy is on 127.0.0.1, where only this computer can reach it. */
  url: string;
  /** With `proxy`: the proxy's address, also on 127.0.0.1. */
  proxy?: string;
  /** With `proxy`: the files that were captured over https, which a browser gets only if it asks for them over http. */
  httpsOnly?: string[];
  /** With a window: resolves when that has been closed, and all is cleared away. */
  ended?: Promise<void>;
  /** Not empty if the archive has been damaged or altered. */
  checksumProblems: ChecksumProblem[];
  close(): Promise<void>;
}

type OpenPlayer = Omit<Player, 'checksumProblems'>;

const IDLE_SECONDS = 300;

function checkOptions({ port, restored, original, kiosk, idle, proxy }: PlayOptions): void {
  checkNumber('--port', port ?? 0, 0, 65_535);
  checkNumber('--idle', idle ?? 0, 0, 86_400, { whole: false });
  const window = kiosk ? '--kiosk' : original ? '--original' : undefined;
  const clash = [
    restored &&
      (proxy || original) &&
      `--restored is an edited copy, and ${original ? '--original' : '--proxy'} shows the unedited work.`,
    proxy && kiosk && '--proxy is for another browser, and --kiosk opens one of our own.',
    window && !proxy && port !== undefined && `${window} opens a window, and listens on no --port.`,
    !kiosk && idle !== undefined && '--idle is for --kiosk.',
  ].find(Boolean);
  if (clash) throw new PreserveError(clash, 'Leave one of them out.');
}

function copyToShow(name: string, { files }: OpenedArchive, { restored }: PlayOptions): string {
  const folder = restored ? PATHS.restored : PATHS.play;
  if (files.has(`${folder}index.html`)) return folder;
  throw new PreserveError(
    `${name} has no ${folder}index.html.`,
    restored ? 'Make the archive with "vendor --restore".' : 'Use another copy of the archive.',
  );
}

async function openProxy(archive: Archive, { port = 0, onMissing = () => {} }: PlayOptions): Promise<OpenPlayer> {
  const { work, resources } = archive.record;
  const roles = new Map(resources.map(({ url, roles: [first] }) => [url, first]));
  const told = new Set<string>();
  const tell = (request: string): void => void (told.has(request) || (told.add(request) && onMissing(request)));
  const source = reportingMissing(uneditedSource(archive), (url) =>
    tell(url.startsWith('https:') ? url : throughProxy(url)),
  );
  const server = await serveProxy({ source, port, roleOf: (url) => roles.get(url), onRefused: tell });
  const { host } = new URL(work.entry);
  const httpsOnly = resources
    .filter(
      ({ url, requested, response }) => requested && response && url.startsWith('https:') && new URL(url).host !== host,
    )
    .map(({ url }) => url);
  return { url: throughProxy(work.entry), proxy: server.url, httpsOnly, close: () => server.close() };
}

async function openWindow(archive: Archive, options: PlayOptions): Promise<OpenPlayer> {
  const { kiosk, idle = IDLE_SECONDS, browser, onMissing = () => {}, onRestart } = options;
  const { record, files } = archive;
  const showsRestored = options.restored || (kiosk && !options.original && isRestored(record));
  const entry = showsRestored ? LOCAL_ROOT : record.work.entry;
  const source = reportingMissing(
    showsRestored ? staticSource(entry, (name) => files.get(PATHS.restored + name)) : uneditedSource(archive),
    onMissing,
  );
  const mayEnter = async (url: string): Promise<boolean> => {
    const answer = await source({ url, role: 'document' });
    return isReply(answer) && answer.status < 400;
  };
  const settings = {
    executable: locateFullChrome(browser),
    url: entry,
    viewport: record.conditions.viewport,
    source,
    mayEnter,
  };
  if (kiosk) {
    const { Kiosk } = await import('../archive/exhibit/kiosk.js');
    return { url: entry, ...(await new Kiosk({ window: settings, idle: idle * 1000, onRestart }).open()) };
  }
  const window = await (await import('../browser/visible/window.js')).VisibleWindow.open(settings);
  return { url: entry, ended: window.ended.then(window.close, window.close), close: window.close };
}

function show(name: string, opened: OpenedArchive, options: PlayOptions): Promise<OpenPlayer> {
  const [{ record, files }, { original, kiosk, proxy, restored, port = 0 }] = [opened, options];
  if (!original && !kiosk && !proxy) return serveFolder(files, copyToShow(name, opened, options), port);
  if (restored) copyToShow(name, opened, options);
  if (record) return (proxy ? openProxy : openWindow)({ ...opened, record }, options);
  throw new PreserveError(
    `${name} has lost ${PATHS.record}, which says where each file belongs.`,
    'Use another copy of the archive.',
  );
}

/** Serves an archive's playable copy, or shows the unedited work, until `close` is called. */
export async function play(archive: string, options: PlayOptions = {}): Promise<Player> {
  checkOptions(options);
  const scratch = new Scratch();
  try {
    const opened = await openArchive(archive, scratch);
    const player = await show(archive, opened, options);
    return {
      ...player,
      checksumProblems: opened.problems,
      ended: player.ended?.then(scratch.remove),
      close: () => player.close().finally(scratch.remove),
    };
  } catch (error) {
    await scratch.remove();
    throw error;
  }
}
