/** Finds the files that have a form of address, such as `tiles/` … `.png`. */
import { withoutQuery } from '../references/urls.js';
import { isSuccess } from '../source/source.js';
import { escapeRegExp } from '../words.js';
import type { Pattern } from './address-patterns.js';
import type { Values } from './candidates.js';
import type { Inventory } from './inventory.js';

/** A variable at the very end stands for a file's name, which may lie in a folder. With `inFolders`, any may. */
export function matcherOf(pattern: Pattern, { inFolders = false } = {}): RegExp {
  const variableBefore = (part: string): string => (!part ? '(.+)' : inFolders ? '(.+?)' : '([^/]+?)');
  const parts = pattern.map((part, index) => (index === 0 ? '' : variableBefore(part)) + escapeRegExp(part));
  return new RegExp(`^${parts.join('')}$`);
}

/** Each file of a form that is kept, with what its variables stand for. */
export function filesOfForm({ resources }: Inventory, matcher: RegExp): { values: Values; isFromHost: boolean }[] {
  return [...resources.values()].flatMap(({ url, answer }) => {
    const values = matcher.exec(withoutQuery(url))?.slice(1);
    return values && isSuccess(answer) ? [{ values, isFromHost: answer.from.kind === 'network' }] : [];
  });
}
