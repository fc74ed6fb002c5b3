import type { FontUse } from '../browser/visit.js';
import { uniqueBy } from '../lists.js';
import { GENERIC_FAMILY } from '../styles/families.js';
import { escapeRegExp, list } from '../words.js';
import { sitesMatching } from './places.js';
import type { Problem, Rule } from './rule.js';

/** What a browser reports when the work asked for no face at all. */
const BROWSER_DEFAULT = /^Times( New Roman)?$/;
/** Every system has these, or a substitute with the same letter widths. */
const EVERYWHERE = /^(Arial|Helvetica|Times( New Roman)?|Courier( New)?)$/i;

const SUPPLY =
  'Ask the artist for the font file and its licence. "vendor --restore --font FAMILY=FILE" puts it into the restored copy.';

function judge({ families, webFonts, faces, sample }: FontUse): Omit<Problem, 'sites'> | undefined {
  const [asked] = families;
  if (
    !asked ||
    faces.length === 0 ||
    GENERIC_FAMILY.test(asked) ||
    (families.length === 1 && BROWSER_DEFAULT.test(asked))
  ) {
    return undefined;
  }
  const installed = faces.filter(({ isWebFont }) => !isWebFont).map(({ family }) => family);
  const drawnIn = list([...new Set(installed)]);
  if (webFonts.includes(asked)) {
    if (installed.length === 0) return undefined;
    if (installed.length < faces.length) {
      return {
        severity: 'note',
        message: `The web font "${asked}" lacks some characters of "${sample}". They were drawn in this computer's ${drawnIn}.`,
        advice: 'These characters look different on each computer. The baseline frames show one way.',
      };
    }
    return {
      severity: 'warning',
      message: `Text such as "${sample}" asks for the web font "${asked}", but was drawn in this computer's ${drawnIn}.`,
      advice: 'The font is missing or lacks these characters. Look for a finding on its file.',
    };
  }
  const severity = EVERYWHERE.test(asked) || installed.length === 0 ? 'note' : 'warning';
  if (installed.some((family) => family.toLowerCase() === asked.toLowerCase())) {
    return {
      severity,
      message: `Text such as "${sample}" is drawn in "${asked}", which is installed on this computer and is no part of the work.`,
      advice: SUPPLY,
    };
  }
  const instead = installed.length > 0 ? drawnIn : `the web font ${list(webFonts)}`;
  return {
    severity,
    message: `Text such as "${sample}" asks for "${asked}", which neither the work nor this computer has. It was drawn in ${instead}.`,
    advice: SUPPLY,
  };
}

export const fontFallback: Rule = {
  id: 'font-fallback',
  check(capture) {
    const judged = capture.pages
      .flatMap(({ fonts }) => fonts)
      .flatMap((use) => {
        const problem = judge(use);
        return problem ? [{ problem, family: use.families[0] ?? '' }] : [];
      });
    return uniqueBy(judged, ({ problem, family }) => `${family.toLowerCase()} ${problem.severity}`).map(
      ({ problem, family }) => {
        const named = sitesMatching(capture, new RegExp(`font[^;{}<>\\n]{0,200}${escapeRegExp(family)}`, 'i'));
        return {
          ...problem,
          sites: named.length > 0 ? named : sitesMatching(capture, new RegExp(escapeRegExp(family), 'i')),
        };
      },
    );
  },
};
