/** Settles, for each address that a page leads to, whether it is a plain link. See `holding-back.ts` for what follows from that. */
import { groupBy } from '../lists.js';
import { queryParts, withoutFragment } from '../references/urls.js';
import type { Trigger } from '../source/source.js';
import type { Mention } from './inventory.js';

/** Of several ways to one address, the first of these counts. Without a trigger the page went there by itself. */
const PRECEDENCE: (Trigger | undefined)[] = ['confirm', 'nofollow', undefined, 'crawl', 'gesture'];

/** `/entries/7/delete?sure=yes` and `/entries/12/delete?sure=no` have one form. */
function formOf(url: string): string {
  const { origin, pathname, search } = new URL(url);
  return `${origin}${pathname.replace(/\d+/g, '0')}?${queryParts(search)
    .map(([name]) => name)
    .join('&')}`;
}

export class LinkTriggers {
  /** Exploring does not click all of a guestbook's "delete" links, so one that is not plain stands for all of its form. */
  readonly #unsafeForms = new Map<string, Trigger>();

  /** Gives the mentions of each address one trigger. `wasHeldBack` tells whether a script's request for it was. */
  settle(links: readonly Mention[], wasHeldBack: (url: string) => boolean): Mention[] {
    const triggers = new Map<string, Trigger | undefined>();
    for (const [url, mentions] of groupBy(links, (link) => withoutFragment(link.url))) {
      const trigger = PRECEDENCE.find((each) => mentions.some((mention) => mention.trigger === each));
      triggers.set(url, trigger);
      if (trigger === 'confirm') this.#unsafeForms.set(formOf(url), 'confirm');
      else if (trigger === 'crawl' && wasHeldBack(url)) this.#unsafeForms.set(formOf(url), 'gesture');
    }
    return links.map((link) => ({
      ...link,
      trigger: this.#unsafeForms.get(formOf(link.url)) ?? triggers.get(withoutFragment(link.url)),
    }));
  }
}
