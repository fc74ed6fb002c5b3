/** Reads Linux's `/proc`. */
import { readdirSync, readFileSync } from 'node:fs';

function read(pid: string, file: string) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

export const argumentsOf = (pid: string) => read(pid, 'cmdline');
export const groupOf = (pid: string) => read(pid, 'stat').split(') ')[1]?.split(' ')[2];

/** Every process of a run's browser has the run's temporary folder in its arguments. */
export const processesIn = (folder: string) =>
  readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && argumentsOf(pid).includes(folder));
