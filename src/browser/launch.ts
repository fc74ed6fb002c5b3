import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { launch, type Browser, type LaunchOptions } from 'puppeteer-core';
import { messageOf } from '../errors.js';
import { Scratch } from '../storage/scratch.js';
import { killTree } from './kill.js';
import type { Executable } from './locate.js';
import { complaintOf, startFailure, thisSystem } from './start-failure.js';

export interface Launched {
  browser: Browser;
  close: () => Promise<void>;
}

/** `preferences` are those of Chrome's new profile. */
export type Launching = LaunchOptions & { preferences?: object };

function kill(browser: Browser): void {
  const child = browser.process();
  // Windows soon gives the id of a process that has ended to another.
  const hasEnded = child?.exitCode !== null || child.signalCode !== null;
  if (child?.pid && !(hasEnded && process.platform === 'win32')) killTree(child.pid);
}

/** Starts a browser whose profile and temporary files go when it goes. Its process begins within this turn of the event loop. */
export async function launchBrowser(executable: Executable, { preferences, ...options }: Launching): Promise<Launched> {
  const scratch = new Scratch();
  const temporary = scratch.freshPath();
  mkdirSync(temporary);
  const profile = scratch.freshPath();
  if (preferences) {
    mkdirSync(path.join(profile, 'Default'), { recursive: true });
    writeFileSync(path.join(profile, 'Default/Preferences'), JSON.stringify(preferences));
  }
  const env = { ...process.env, ...executable.env, TMPDIR: temporary, TEMP: temporary, TMP: temporary, ...options.env };
  try {
    const browser = await launch({
      ...options,
      executablePath: executable.path,
      userDataDir: profile,
      env,
      defaultViewport: null,
      // Each render has its own watchdog, and signals belong to the program that uses this library.
      protocolTimeout: 0,
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    });
    const onExit = (): void => kill(browser);
    process.prependListener('exit', onExit);
    const exited = new Promise((resolve) => browser.process()?.once('exit', resolve));
    return {
      browser,
      async close() {
        // Nothing in the profile is worth an orderly shutdown.
        kill(browser);
        process.off('exit', onExit);
        await exited;
        await scratch.remove();
      },
    };
  } catch (error) {
    const args = [...(options.args ?? []), `--user-data-dir=${scratch.freshPath()}`];
    const complaint = options.pipe && process.platform === 'linux' ? await complaintOf(executable.path, args, env) : '';
    await scratch.remove();
    throw startFailure(executable.path, `${messageOf(error)}\n${complaint}`, thisSystem());
  }
}
