import { prototypeOf, wrapProperty } from '../patch.js';

const YEAR_IN_SECONDS = 31_536_000;

/**
 * A work dates its cookies by the checker's clock, and the browser would drop them by the real one. So a cookie lasts
 * for the tab's life if it has not expired by `date` as it is set.
 */
export function dateCookies(date: () => number): void {
  wrapProperty(prototypeOf('Document'), 'cookie', {
    set(set, value) {
      const cookie = String(value);
      const expiry = Date.parse(/;\s*expires\s*=([^;]+)/i.exec(cookie)?.[1] ?? '');
      const isDated = !Number.isNaN(expiry) && !/;\s*max-age\s*=/i.test(cookie);
      set(isDated ? `${cookie};max-age=${expiry > date() ? YEAR_IN_SECONDS : 0}` : cookie);
    },
  });
}
