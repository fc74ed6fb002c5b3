import { nameOfUrl } from '../capture/lookups.js';
import { uniqueBy } from '../lists.js';
import { onPage } from './places.js';
import type { Problem, Rule } from './rule.js';

export const blankRender: Rule = {
  id: 'blank-render',
  check(capture) {
    const blank = capture.pages
      .filter(({ isBlank }) => isBlank)
      .map(({ url }): Problem => ({
        severity: 'error',
        message: `The work shows nothing${onPage(capture, url)}: every frame is the same plain colour, also after a hover, click and key press.`,
        advice:
          'Look first at missing files and script errors. If the work is meant to begin late, name a later moment with --at.',
        sites: [{ url, line: 1 }],
        isDamage: true,
      }));
    const documents = uniqueBy(
      capture.pages.flatMap(({ observations }) => observations),
      ({ url }) => url,
    );
    const unreadable = documents.flatMap(({ url, malformed }): Problem[] => {
      const sites = [{ url, line: Number(/line (\d+)/.exec(malformed ?? '')?.[1] ?? 1) }];
      const message = `${nameOfUrl(url)} is not well-formed, so a browser shows an error in its place: ${malformed}`;
      return malformed
        ? [
            {
              severity: 'error',
              message,
              advice: 'Have the file corrected. A missing xmlns is mended by "vendor --restore".',
              sites,
              isDamage: true,
            },
          ]
        : [];
    });
    return [...unreadable, ...blank];
  },
};
