/** The ledger's results in words. */
import { count, shorten } from '../util/words.js';
import type { Standing } from '../verify/ledger/standing.js';

export const NEXT_STEPS: Record<NonNullable<Standing['harm']>, string> = {
  altered: 'Replace it with your other copy. If it was repacked on purpose, check it with --accept.',
  swapped: 'Put the right archive back. If it was replaced on purpose, check it with --accept.',
  missing: 'Put it back. If it has left the collection, check it with --accept.',
  drifted: 'Look at the pictures in its report. Once you have dealt with that, check it with --accept.',
  'not checked': 'Check it again.',
};

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function describeStanding(
  { change, harm, since = '', detail, known: [first, ...more], lastChecked }: Standing,
  { hasKnown = true } = {},
): string {
  const state =
    change !== 'unchanged'
      ? `${capitalised(change)}.`
      : harm
        ? `Still ${harm}, since ${since.slice(0, 10)}.`
        : `Unchanged since ${lastChecked?.slice(0, 10)}.`;
  const known =
    hasKnown &&
    first &&
    `Known from before: ${shorten(first, 200)}${more.length > 0 ? ` And ${more.length} more.` : ''}`;
  return [state, detail, harm ? NEXT_STEPS[harm] : known].filter(Boolean).join(' ');
}

/** New harm first, then harm that is still open, then other changes, and last the number that are unchanged. */
export function ledgerNews(rows: readonly { archive: string; standing?: Standing }[]): string[] {
  const news = rows.flatMap(({ archive, standing }) =>
    standing && (standing.harm || standing.change !== 'unchanged') ? [{ archive, standing }] : [],
  );
  const rank = ({ harm, change }: Standing): number => (!harm ? 2 : Number(change === 'unchanged'));
  const quiet = rows.length - news.length;
  return [
    ...news
      .sort((a, b) => rank(a.standing) - rank(b.standing))
      .map(({ archive, standing }) => `${archive}: ${describeStanding(standing)}`),
    ...(quiet === 0 ? [] : [`${count(quiet, 'archive is', 'archives are')} unchanged.`]),
  ];
}
