import { isRunnableScript } from '../references/find.js';
import { withoutFragment } from '../references/urls.js';
import { percent } from '../words.js';
import { worstTrial } from './harm.js';
import { onPage, sitesMatching } from './places.js';
import type { Rule } from './rule.js';

/** Below this, a script only adds a detail. */
const SUBSTANTIAL = 0.1;

export const jsOnlyState: Rule = {
  id: 'js-only-state',
  check(capture) {
    const trial = worstTrial(capture, 'scripts');
    const page = capture.pages.find(({ trials }) => trial && trials.includes(trial));
    if (!trial || !page || trial.share === 0) return [];
    const file = capture.texts.get(withoutFragment(page.observations[0]?.url ?? page.url));
    // Libraries come first, and the work's own script last.
    const scripts = file?.markup?.elements.filter(isRunnableScript).reverse() ?? [];
    return [
      {
        severity: trial.share >= SUBSTANTIAL ? 'warning' : 'note',
        message: `Until a script runs, ${percent(trial.share)} of what is drawn${onPage(capture, page.url)} is absent, hidden or misplaced.`,
        advice:
          'If its scripts ever stop working, that much is lost. The first picture can be written into the markup.',
        sites:
          file && scripts.length > 0
            ? scripts.map(({ start }) => ({ url: file.url, line: file.lineAt(start) }))
            : sitesMatching(capture, /<script/),
        trial,
        repair: 'initial-state',
      },
    ];
  },
};
