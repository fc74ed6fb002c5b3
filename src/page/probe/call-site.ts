import type { CallSite } from '../api.js';

/** The innermost place in the work's own code that is running now. The checker's programs have no address. */
export function callSite(): CallSite | undefined {
  const [, url, line] = /((?:https?|file):\/\/\S+?):(\d+):\d+/.exec(new Error().stack ?? '') ?? [];
  return url ? { url, line: Number(line) } : undefined;
}
