import { isLibrary } from '../capture/libraries.js';
import { lonePrefixesInFiles, lonePrefixesInScripts } from '../capture/prefixes.js';
import { groupBy } from '../lists.js';
import type { LonePrefix } from '../styles/lone-prefixes.js';
import type { Standing } from '../styles/prefix-support.js';
import { list } from '../words.js';
import { describeHarm, severityOf, worstTrial } from './harm.js';
import type { Rule, Severity } from './rule.js';

const ADD_TWIN = 'The standard form belongs beside each.';

const WORDING: Record<Standing, { says: string; advice: string }> = {
  dead: { says: "Today's Chrome ignores them, so what they did is lost already.", advice: ADD_TWIN },
  tolerated: { says: 'They work only for as long as browsers care to keep them.', advice: ADD_TWIN },
  nonstandard: {
    says: 'They have no standard form, and work in some browsers only.',
    advice: 'Note the effect in the record of the work: it cannot be written another way.',
  },
  guaranteed: {
    says: 'The standards now guarantee them, so the risk is small.',
    advice: 'The standard forms may be added.',
  },
};

const REPAIRS: Partial<Record<Standing, string>> = {
  dead: 'dead-prefixes',
  tolerated: 'prefixes',
  guaranteed: 'prefixes',
};

/** These tune scrolling, selection, smoothing and form controls. They are no part of a picture. */
const COSMETIC =
  /font-smoothing|tap-highlight|touch-|user-|text-size-adjust|overflow-s|focus-|appearance|scrollbar|search-|spin-button|placeholder|selection|grab|zoom-|^-ms-(filter|clear|expand|viewport)/;

function spell({ kind, name }: LonePrefix): string {
  return kind === 'at-rule' ? `@${name}` : kind === 'selector' ? `:${name}` : name;
}

export const prefixedCss: Rule = {
  id: 'prefixed-css',
  check(capture) {
    const uses = [
      ...lonePrefixesInFiles(capture.texts.values()).map(({ file, ...lone }) => ({
        ...lone,
        site: { url: file.url, line: file.lineAt(lone.sheet.region.start + lone.offset) },
      })),
      ...lonePrefixesInScripts(capture),
    ];
    const rank = ({ name, site }: (typeof uses)[number]): number =>
      Number(COSMETIC.test(name)) + 2 * Number(isLibrary(capture, site?.url));
    return [...groupBy(uses, ({ standing }) => standing)].map(([standing, group]) => {
      const ranked = group.toSorted((a, b) => rank(a) - rank(b));
      const names = [...new Set(ranked.map(spell))];
      const trial = worstTrial(capture, 'prefixes', standing);
      const isHarmless =
        standing === 'guaranteed' ||
        trial?.share === 0 ||
        (!trial && group.every(({ name, site }) => COSMETIC.test(name) || isLibrary(capture, site?.url)));
      const severity: Severity = isHarmless ? 'note' : severityOf(trial);
      return {
        severity,
        message: `Prefixed CSS stands without a standard twin: ${list(names, 5)}. ${WORDING[standing].says}${describeHarm(trial, 'them')}`,
        advice: WORDING[standing].advice,
        sites: ranked.flatMap(({ site }) => site ?? []),
        count: group.length,
        trial,
        repair: group.some(({ standard }) => standard) ? REPAIRS[standing] : undefined,
      };
    });
  },
};
