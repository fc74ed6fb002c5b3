import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { locateFullChrome } from '../../src/browser/locate.js';
import { folderOf } from './files.js';

function hasAll() {
  try {
    locateFullChrome(undefined, { platform: 'linux', env: { ...process.env, DISPLAY: ':0' } });
    return ['Xvfb', 'xdotool'].every((program) => !spawnSync(program, ['-help']).error);
  } catch {
    return false;
  }
}

/** A window needs Xvfb, xdotool and a full browser. Those are optional for users, and CI installs them. */
export const withScreen = test.runIf(process.platform === 'linux' && (process.env.CI || hasAll()));

export const SCREEN = { width: 800, height: 600 };
export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 60_000, interval: 100 });

/** A virtual screen for the length of a test, with a hand that is no part of the product. */
export async function screen() {
  const folder = folderOf();
  const args = [
    '-displayfd',
    '1',
    '-nolisten',
    'tcp',
    '-fbdir',
    folder,
    '-screen',
    '0',
    `${SCREEN.width}x${SCREEN.height}x24`,
  ];
  const server = spawn('Xvfb', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  vi.stubEnv('DISPLAY', `:${String((await once(server.stdout, 'data'))[0]).trim()}`);
  vi.stubEnv('WAYLAND_DISPLAY', undefined);
  onTestFinished(() => void (vi.unstubAllEnvs(), server.kill()));
  const xdotool = async (...words: (string | number)[]) =>
    (await promisify(execFile)('xdotool', words.map(String))).stdout;
  /** The screen's memory ends in its pixels, each as blue, green, red and a spare byte. */
  const pixels = () =>
    new Uint32Array(
      Uint8Array.from(readFileSync(path.join(folder, 'Xvfb_screen0')).subarray(-SCREEN.width * SCREEN.height * 4))
        .buffer,
    );
  const count = (colour: number) => pixels().filter((pixel) => (pixel & 0xffffff) === colour).length;
  const window = async () =>
    (await xdotool('search', '--sync', '--onlyvisible', '--name', 'Work')).trim().split('\n').at(-1)!;
  return {
    red: () => count(0xcc0000),
    green: () => count(0x00aa00),
    async click(x: number, y: number) {
      await xdotool(
        'windowfocus',
        await window(),
        'mousemove',
        '--window',
        await window(),
        x,
        y,
        'sleep',
        0.1,
        'click',
        1,
      );
    },
    type: (text: string) => xdotool('type', '--delay', 40, text),
    key: (name: string) => xdotool('key', name),
    /** The process of the browser whose window is on top. */
    browser: async () => Number(await xdotool('getwindowpid', await window())),
  };
}
