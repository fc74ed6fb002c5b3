import { isOwn } from '../capture/lookups.js';
import { groupBy } from '../lists.js';
import { count } from '../words.js';
import { describeHarm, worstTrial } from './harm.js';
import { listUrls, sitesAskingFor } from './places.js';
import type { Rule } from './rule.js';

export const externalFont: Rule = {
  id: 'external-font',
  check(capture) {
    const fonts = [...capture.resources.values()].filter(
      ({ url, roles }) => roles.includes('font') && !isOwn(capture, url),
    );
    const trial = worstTrial(capture, 'fonts');
    return [...groupBy(fonts, ({ url }) => new URL(url).host)].map(([host, resources]) => {
      const isUsed = resources.some(({ requested }) => requested);
      return {
        severity: isUsed && trial?.share !== 0 ? 'warning' : 'note',
        message: `The work takes ${count(resources.length, 'font file')} from ${host}: ${listUrls(resources)}.${isUsed ? describeHarm(trial, 'its web fonts') : ' No text was drawn with any.'}`,
        advice: "An archive keeps the files. Check that the font's licence allows that, and note its name and version.",
        sites: sitesAskingFor(capture, resources),
        count: resources.length,
        trial: isUsed ? trial : undefined,
      };
    });
  },
};
