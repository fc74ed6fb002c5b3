/** Does to the addresses that were met what a script may do to them: `btn/a_off.gif` gives `btn/a_on.gif`. */
import { createContext, runInContext } from 'node:vm';
import type { Replacement } from '../references/address-edits.js';

/** Milliseconds. A work's regular expression can be made to run for ever, and its replacements to grow without end. */
const PATIENCE = 5000;
const LONGEST_PATH = 2000;

function edit(url: URL, chain: readonly Replacement[]): string[] {
  let { host, pathname: path } = url;
  for (const { old, fresh, within } of chain) {
    const edited = within === 'host' ? path : path.replace(old, fresh).slice(0, LONGEST_PATH);
    if (within !== 'path' && edited === path) host = host.replace(old, fresh);
    path = edited;
  }
  const isNew = host !== url.host || path !== url.pathname;
  return isNew && path.startsWith('/') ? [`${url.protocol}//${host}${path}`] : [];
}

/** What is returned may hold `VARIABLE` in its path. */
export function editedAddresses(
  met: readonly string[],
  chains: readonly Replacement[][],
  patience = PATIENCE,
): string[] {
  if (met.length === 0 || chains.length === 0) return [];
  const [urls, context] = [met.map((url) => new URL(url)), createContext()];
  const edited = chains.flatMap((chain) => {
    context.editAll = (): string[] => urls.flatMap((url) => edit(url, chain));
    try {
      return runInContext('editAll()', context, { timeout: patience }) as string[];
    } catch {
      // The work could get no address by it either.
      return [];
    }
  });
  return [...new Set(edited)];
}
