import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { PreserveError } from '../errors.js';

export interface Executable {
  path: string;
  env?: Record<string, string>;
}

const BROWSER_VARIABLE = 'NETART_PRESERVE_BROWSER';

/** The headless shell comes first because it is about twice as fast. */
const COMMANDS = [
  'chromium-headless-shell',
  'chrome-headless-shell',
  'google-chrome-stable',
  'google-chrome',
  'chromium',
  'chromium-browser',
  'microsoft-edge-stable',
  'microsoft-edge',
];
const MAC_APPLICATIONS = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
const WINDOWS_PROGRAMS = [
  'Google\\Chrome\\Application\\chrome.exe',
  'Chromium\\Application\\chrome.exe',
  'Microsoft\\Edge\\Application\\msedge.exe',
];

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function onPath(command: string, env: NodeJS.ProcessEnv = process.env): string[] {
  return (env.PATH ?? '')
    .split(path.delimiter)
    .filter(Boolean)
    .map((folder) => path.join(folder, command));
}

/** Where a browser may be installed, in order of preference. */
export function usualPlaces(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (platform === 'darwin') {
    const folders = ['/Applications', path.posix.join(env.HOME ?? homedir(), 'Applications')];
    return MAC_APPLICATIONS.flatMap((name) => folders.map((folder) => `${folder}/${name}.app/Contents/MacOS/${name}`));
  }
  if (platform === 'win32') {
    const folders = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].filter(
      (folder) => folder !== undefined,
    );
    return WINDOWS_PROGRAMS.flatMap((program) => folders.map((folder) => path.win32.join(folder, program)));
  }
  // Ubuntu's Chromium is a snap, which cannot read the temporary folder that a copy is opened from.
  const isSnap = (command: string): boolean =>
    /^chromium(-browser)?$/.test(command) && existsSync('/snap/bin/chromium');
  return COMMANDS.flatMap((command) => (isSnap(command) ? [] : onPath(command, env)));
}

/** `choice` is a path, a command, or `embedded`. */
export async function locateChrome(choice = process.env[BROWSER_VARIABLE]): Promise<Executable> {
  const candidates = choice ? [path.resolve(choice), ...onPath(choice)] : usualPlaces(process.platform, process.env);
  const installed = choice === 'embedded' ? undefined : candidates.find(isProgram);
  if (installed) return { path: installed };
  if (choice && choice !== 'embedded') {
    throw new PreserveError(
      `There is no browser at ${choice}.`,
      `Give --browser or ${BROWSER_VARIABLE} the path of Chrome, Chromium or Edge.`,
    );
  }
  const embedded = await (await import('./embedded.js')).unpackEmbedded();
  if (embedded) return embedded;
  throw new PreserveError(
    'No browser was found.',
    'Install Google Chrome, Chromium or Microsoft Edge, or give the path of one with --browser.',
  );
}

/** `choice` is a path or a command. */
export function locateFirefox(choice = process.env.NETART_PRESERVE_FIREFOX): Executable {
  const usual = [
    ...onPath('firefox-esr'),
    ...onPath('firefox'),
    '/Applications/Firefox.app/Contents/MacOS/firefox',
    path.join(process.env.PROGRAMFILES ?? '/', 'Mozilla Firefox', 'firefox.exe'),
  ];
  const installed = (choice ? [path.resolve(choice), ...onPath(choice)] : usual).find(isProgram);
  if (installed) return { path: installed };
  throw new PreserveError(
    choice ? `There is no Firefox at ${choice}.` : 'Firefox was not found.',
    'Install Firefox, or give its path with --firefox.',
  );
}
