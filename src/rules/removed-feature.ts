import { findRemovedFeatures } from '../capture/removed-features.js';
import { groupBy } from '../lists.js';
import type { Rule } from './rule.js';

const EVIDENCE = {
  broke: { severity: 'error', verb: 'A script stops because it uses' },
  used: { severity: 'warning', verb: 'The work uses' },
  mentioned: { severity: 'note', verb: 'Code that no visit reached uses, without testing for it,' },
} as const;

export const removedFeature: Rule = {
  id: 'removed-feature',
  check(capture) {
    return [...groupBy(findRemovedFeatures(capture), ({ feature }) => feature.name).values()].map((uses) => {
      const [{ feature, evidence }] = uses;
      return {
        severity: EVIDENCE[evidence].severity,
        message: `${EVIDENCE[evidence].verb} ${feature.name}, which ${feature.fate}.`,
        advice: feature.repair
          ? 'A separate copy can be mended. Compare it with documentation of the work.'
          : 'There is no automatic repair. Keep an old browser with the archive, or ask the artist for a new version.',
        sites: uses.flatMap(({ site }) => site ?? []),
        count: uses.length,
        repair: feature.repair,
      };
    });
  },
};
