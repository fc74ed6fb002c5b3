/** The forms of address of which the copy may lack files, once guessing is done. All that a mirror has of a form is kept. */
import type { Guesses } from '../capture/reach.js';
import { uniqueBy } from '../lists.js';
import { lastNameIn, withoutQuery } from '../references/urls.js';
import { isSuccess } from '../source/source.js';
import { decodePath } from '../text/percent.js';
import type { AddressPatterns, Pattern } from './address-patterns.js';
import { isAccountedFor, isMereDefault, isNumbered } from './candidates.js';
import { filesOfForm, matcherOf } from './forms.js';
import type { Inventory } from './inventory.js';

function show(patterns: readonly Pattern[]): string[] {
  return patterns.map((pattern) => pattern.join('…'));
}

/** Of those that a script is seen to build. */
export function findDoubtful(inventory: Inventory, clues: AddressPatterns): Pick<Guesses, 'unmet' | 'openEnded'> {
  const [unmet, openEnded, byWords]: [Pattern[], Pattern[], Pattern[]] = [[], [], []];
  for (const pattern of clues.built) {
    const files = filesOfForm(inventory, matcherOf(pattern, { inFolders: true }));
    const met = uniqueBy(files, ({ values }) => String(values)).map(({ values }) => values);
    if (files.length === 0) unmet.push(pattern);
    else if (!files.some(({ isFromHost }) => isFromHost) || isNumbered(met, clues)) continue;
    else (isAccountedFor(met, clues) && !isMereDefault(met, clues) ? byWords : openEnded).push(pattern);
  }
  return { unmet: show(unmet), openEnded: show([...openEnded, ...clues.findMade(byWords)]) };
}

/** The forms of a page's address to which no link or visit has led. */
export function findUnmetPages({ resources }: Inventory, pages: readonly Pattern[]): string[] {
  const known = [...resources.keys()].map(withoutQuery);
  const isUnmet = (pattern: Pattern): boolean => {
    const matcher = matcherOf(pattern, { inFolders: true });
    return pattern.length > 1 && !known.some((url) => matcher.test(url));
  };
  return show(pages.filter(isUnmet));
}

function nameOf(address: string): string {
  return decodePath(lastNameIn(address));
}

/** Those of a host's files that came in a way that we cannot read: no script builds their form, and nothing has their name. */
export function findUnexplained({ resources }: Inventory, clues: AddressPatterns): string[] {
  const names = new Set([...clues.fileNames, ...clues.whole, ...clues.listed.used].map(nameOf));
  const matchers = clues.built.map((pattern) => matcherOf(pattern, { inFolders: true }));
  const isExplained = (url: string): boolean =>
    names.has(nameOf(url)) ||
    isAccountedFor([[nameOf(url).replace(/\.\w+$/, '')]], clues) ||
    matchers.some((matcher) => matcher.test(withoutQuery(url)));
  const unexplained = clues.unnamed.filter(({ url }) => {
    const answer = resources.get(url)?.answer;
    return answer && isSuccess(answer) && answer.from.kind === 'network' && !isExplained(url);
  });
  return [...new Set(show(unexplained.map(({ pattern }) => pattern)))];
}
