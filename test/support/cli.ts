import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { ROOT } from './files.js';

export const BIN = path.join(ROOT, 'bin/netart-preserve.js');
export const BRIEF_FLAGS = ['--viewport', '400x300', '--at', '0,500'];

export function start(args: string[], options: SpawnOptions = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { ...options, env: { ...process.env, ...options.env } });
  const output = { stdout: '', stderr: '' };
  child.stdout!.on('data', (chunk) => (output.stdout += chunk));
  child.stderr!.on('data', (chunk) => (output.stderr += chunk));
  return { child, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

export const run = (args: string[], options?: SpawnOptions) => start(args, options).ended;
