/** What visits to a page have brought, in a form in which two visits can be compared. */
import type { Rendering } from '../browser/render.js';
import { contentKeyOf, isAskedByWork, siteKeyOf } from '../explore/contents.js';

/** The work's own folder, or anywhere outside it. */
export type Origin = 'own' | 'outside';

/** `outside` if any file that is not yet `known` came from there. */
export function originOfNews(renderings: readonly Rendering[], known: ReadonlySet<string>): Origin {
  const fresh = renderings.flatMap(({ exchanges }) => exchanges).filter((each) => !known.has(contentKeyOf(each)));
  return fresh.some(({ answer }) => 'from' in answer && answer.from.kind !== 'file') ? 'outside' : 'own';
}

export class Finds {
  readonly #isInWork: (url: string) => boolean;

  constructor(isInWork: (url: string) => boolean) {
    this.#isInWork = isInWork;
  }

  /** The files that came, and the other sites that the page led to. */
  filesAndSites(renderings: readonly Rendering[]): string[] {
    return renderings.flatMap(({ exchanges, navigations }) => [
      ...exchanges.filter(isAskedByWork).map(contentKeyOf),
      ...navigations.flatMap(({ url }) => (this.#isInWork(url) ? [] : siteKeyOf(url))),
    ]);
  }

  /** Those and the pages. With `queries`, also each small number in a query: it takes several to tell a choice from a cache-buster. */
  all(renderings: readonly Rendering[], { queries = false } = {}): string[] {
    const numbers = renderings.flatMap(({ exchanges }) =>
      exchanges.flatMap(({ url }) => {
        const { origin, pathname, search } = new URL(url);
        return (search.match(/(?<![\w.])\d{1,5}(?![\w.])/g) ?? []).map((number) => `${origin}${pathname} ?${number}`);
      }),
    );
    const pages = renderings.flatMap(({ navigations }) =>
      navigations.flatMap(({ url }) => (this.#isInWork(url) ? url.replace(/\?.*/, '') : [])),
    );
    return [...this.filesAndSites(renderings), ...pages, ...(queries ? numbers : [])];
  }
}
