/** All that the tabs of one page have met so far, by which news is told from repetition. */
import type { RouteStep } from '../browser/conditions.js';
import type { Exchange, Navigation } from '../browser/gateway.js';
import type { ScriptCoverage, ScriptError } from '../browser/tab.js';
import type { Read } from '../page/api.js';
import { withoutFragment, withoutQuery } from '../references/urls.js';
import { isSuccess } from '../source/source.js';
import { contentKeyOf, isAskedByWork, isMissing } from './contents.js';
import { Coverage } from './coverage.js';
import type { WindowCandidate } from './moves.js';
import type { Schedule } from './time.js';

/** What has happened in a tab since it was last looked at. */
export interface Sighting {
  exchanges: Exchange[];
  navigations: Navigation[];
  errors: ScriptError[];
  coverage: ScriptCoverage[];
  /** What has come into view. */
  candidates: WindowCandidate[];
  reads: Read[];
  /** A digest of the page's cookies and storage. Empty if it has set none. */
  state: string;
  schedule: Schedule;
  cost: number;
}

/** A page can be given any number of queries. */
const MOST_QUERIES = 32;

export class Discoveries {
  readonly coverage = new Coverage();
  readonly reads = new Set<Read>();
  /** Where the page leads, each with the steps that left its cookies and storage as they then were, if it has any. */
  readonly exits = new Map<string, RouteStep[] | undefined>();
  /** Where its links lead, apart from those that fill a frame. */
  readonly links = new Set<string>();
  /** The documents that were shown in frames and pop-ups. */
  readonly innerPages = new Set<string>();
  /** How many tabs have ended. */
  tabs = 0;
  readonly #url: string;
  readonly #isInWork: (url: string) => boolean;
  readonly #files = new Set<string>();
  readonly #failures = new Set<string>();
  readonly #queries = new Map<string, number>();

  constructor(url: string, isInWork: (url: string) => boolean) {
    [this.#url, this.#isInWork] = [withoutFragment(url), isInWork];
  }

  /** Returns the files that are new, and how many requests only got an answer that was known. */
  addFiles({ exchanges }: Sighting): { files: Exchange[]; repeats: number } {
    const asked = exchanges.filter(isAskedByWork);
    for (const { url, role, answer, isTop } of asked) {
      if (role === 'document' && isSuccess(answer) && !isTop) this.innerPages.add(url);
    }
    const files = asked.filter((each) => isSuccess(each.answer) && isAdded(this.#files, contentKeyOf(each)));
    return { files, repeats: asked.length - files.length };
  }

  /** Returns whether one is a new page of the work. Another site is no part of it. */
  addExits({ navigations }: Sighting, wayToState: RouteStep[] | undefined): boolean {
    const fresh = navigations.filter(({ url }) => this.#isInWork(url) && !this.exits.has(url));
    for (const { url } of fresh) {
      this.exits.set(url, wayToState);
      this.#queries.set(withoutQuery(url), (this.#queries.get(withoutQuery(url)) ?? 0) + 1);
    }
    return fresh.some(({ url }) => (this.#queries.get(withoutQuery(url)) ?? 0) <= MOST_QUERIES);
  }

  /** Returns the messages of new errors, and the addresses, without their queries, of files that are newly missing. */
  addFailures({ errors, exchanges }: Sighting): string[] {
    const missing = exchanges.filter(isMissing).map(({ url }) => withoutQuery(url));
    return [...errors.map(({ message }) => message), ...missing].filter((each) => isAdded(this.#failures, each));
  }

  /** Notes the links, and returns the candidates that may be tried. A linked page is examined by itself later. */
  addCandidates({ candidates }: Sighting): WindowCandidate[] {
    return candidates.filter(({ link, group, window }) => {
      if (!link) return true;
      const url = withoutFragment(link.url);
      if (!this.#isInWork(url)) return false;
      if (link.frame !== undefined) return !this.innerPages.has(url) && url !== this.#url;
      if (window === 0) this.links.add(link.url);
      return !group.includes('link new');
    });
  }
}

function isAdded(set: Set<string>, item: string): boolean {
  return set.size < set.add(item).size;
}
