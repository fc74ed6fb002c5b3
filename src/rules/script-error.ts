import { excuseFor } from '../capture/excuses.js';
import { groupBy } from '../lists.js';
import { onPage } from './places.js';
import type { Problem, Rule } from './rule.js';

export const scriptError: Rule = {
  id: 'script-error',
  check(capture) {
    const errors = groupBy(
      capture.pages.flatMap((page) => page.errors.filter(({ message }) => !excuseFor(capture, page, message))),
      ({ message }) => message,
    );
    const thrown = [...errors].map(([message, group]): Problem => {
      const sites = group.flatMap(({ site }) => site ?? []);
      if (group.every(({ afterHeldBack }) => afterHeldBack)) {
        const advice = 'This is most likely due to that. Try that part by hand in an ordinary browser.';
        return {
          severity: 'note',
          message: `After a request was held back, a script stops: ${message}`,
          advice,
          sites,
        };
      }
      return {
        severity: 'error',
        message: `A script stops with an error: ${message}`,
        advice:
          'Mend any missing file first, since that is the usual cause. If the script uses something that browsers have dropped, try "vendor --restore".',
        sites,
        isDamage: true,
      };
    });
    const stopped = capture.pages.flatMap(({ url, interruption }): Problem[] => {
      const advice =
        'Open the work in a browser to see whether it hangs there too. If it is only slow, allow more time with --timeout.';
      const message = `The examination${onPage(capture, url)} could not be finished. ${interruption}`;
      return interruption ? [{ severity: 'error', message, advice, sites: [{ url, line: 1 }], isDamage: true }] : [];
    });
    return [...stopped, ...thrown];
  },
};
