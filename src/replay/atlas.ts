import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Archive } from '../archive/open.js';
import type { PageRecord } from '../archive/record.js';
import { storedSource } from '../archive/stored-source.js';
import type { RouteStep } from '../browser/conditions.js';
import type { RenderRequest } from '../browser/render.js';
import { isOwn } from '../capture/lookups.js';
import { isPage, typeOfName } from '../formats/media-type.js';
import { encodePath, withoutFragment } from '../references/urls.js';
import { followRedirects, isHeldBack, isSuccess, type Answer, type Source } from '../source/source.js';
import { staticName, staticSource } from '../source/static-server.js';
import type { CopyUnderTest } from './copies.js';
import type { Difference } from './verdict.js';

/** As on a museum's site: nothing can work by relying on where the original was, or on being run from `localhost`. */
const SERVER_ROOT = 'https://museum.example/any/sub/folder/';
/** Stands for any address on the work's own host, or the copy's, at which there is no page, and for one that was held back. */
export const NOWHERE = 'nowhere';

/** A copy opened in one way, and how its addresses stand to the original's. */
export class Atlas {
  readonly root: string;
  readonly way: Difference['way'];
  readonly #archive: Archive;
  readonly #tested: CopyUnderTest;
  readonly #original: Source;
  #pages: Promise<{ path: string; url: string; sha512?: string }[]> | undefined;

  constructor(archive: Archive, tested: CopyUnderTest, way: Difference['way']) {
    this.#archive = archive;
    this.#tested = tested;
    this.#original = storedSource(archive);
    this.way = way;
    this.root = way === 'server' ? SERVER_ROOT : pathToFileURL(path.join(archive.folder, tested.folder)).href;
  }

  /** Opens a page as a visitor would: as plain static files, with no help from the record. */
  async requestFor(page: Pick<PageRecord, 'url' | 'approach'>): Promise<RenderRequest> {
    const { folder, pages, copy } = this.#tested;
    const urlOf = (url: string): string =>
      this.root + (copy.pageUrls[pages.findIndex((each) => each.url === url)] ?? '');
    const approach = page.approach.map(async ({ url, route }) => ({
      url: urlOf(url),
      route: await this.routeInCopy(route),
    }));
    return {
      source: staticSource(this.root, (name) => this.#archive.files.get(folder + name)),
      url: urlOf(page.url),
      approach: await Promise.all(approach),
    };
  }

  routeInCopy(route: readonly RouteStep[]): Promise<RouteStep[]> {
    const inCopy = async (url: string): Promise<string> => {
      const [pages, sha512] = [await this.#pagesInCopy(), await this.#checksumAt(url)];
      const page =
        pages.find((each) => each.url === withoutFragment(url)) ?? pages.find((each) => each.sha512 === sha512);
      const { search, hash } = new URL(url);
      return page ? this.root + encodePath(page.path) + search + hash : url;
    };
    return Promise.all(
      route.map(async (step) => (step.do === 'open' ? { ...step, value: await inCopy(step.value ?? '') } : step)),
    );
  }

  /** What an exit of the original comes to: a page of the work by its checksum, another site by its address, or nowhere. */
  async destinationInOriginal(url: string): Promise<string> {
    const answer = await this.#answerAt(url);
    if (isSuccess(answer)) return answer.body.sha512;
    return isOwn(this.#archive.record, url) || isHeldBack(answer) ? NOWHERE : url.replace(/[?#].*/, '');
  }

  /** The same for an exit of the copy. A page of the work at its first address is outside the copy, and matches nothing. */
  async destinationInCopy(url: string): Promise<string> {
    // A browser shows a folder on disk as a list of its files.
    const name = this.way === 'double-click' && /\/(\?|$)/.test(url) ? undefined : staticName(this.root, url);
    const file = this.#tested.copy.files.find((each) => each.path === name);
    if (file) return (await this.#checksumAt(file.url ?? this.#archive.record.work.entry)) ?? file.path;
    if (new URL(url).origin === new URL(this.root).origin) return NOWHERE;
    return (await this.#checksumAt(url)) ? url : this.destinationInOriginal(url);
  }

  /** Whether `url` is the `index.html` that the copy has where the work had none. */
  isAddedIndex(url: string): boolean {
    return this.#tested.copy.files.some((file) => !file.url && file.path === staticName(this.root, url));
  }

  async #answerAt(url: string): Promise<Answer> {
    return (await followRedirects(this.#original, { url: withoutFragment(url), role: 'link' })).answer;
  }

  async #checksumAt(url: string): Promise<string | undefined> {
    const answer = await this.#answerAt(url);
    return isSuccess(answer) ? answer.body.sha512 : undefined;
  }

  #pagesInCopy(): Promise<{ path: string; url: string; sha512?: string }[]> {
    const pages = this.#tested.copy.files.flatMap(({ path: name, url }) =>
      url && isPage(typeOfName(name)) ? [{ path: name, url }] : [],
    );
    return (this.#pages ??= Promise.all(
      pages.map(async (page) => ({ ...page, sha512: await this.#checksumAt(page.url) })),
    ));
  }
}
