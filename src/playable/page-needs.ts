/** What pages need that a folder on disk cannot give them: their original path, and what the last page left. */
import type { Capture } from '../capture/capture.js';
import { nameOfUrl } from '../capture/lookups.js';
import { isPage } from '../formats/media-type.js';
import type { ApiUse } from '../page/api.js';
import type { MappedFile, UrlMap } from '../page/copy/url-map.js';
import { isHttp } from '../references/urls.js';
import { pageUrl } from '../source/addresses.js';
import { typeOf } from '../source/source.js';
import type { Ability } from './abilities.js';
import type { Placed } from './layout.js';

/** A page that was shown, with what its scripts did and what they are able to do. */
export interface ScriptedPage {
  placed: Placed;
  did: Set<ApiUse>;
  /** By its own text, and by that together with the scripts that it loads. */
  canItself: readonly Ability[];
  can: Set<Ability>;
  /** Its address had a fragment, as a router leaves it that makes no use of the path. */
  hasFragment: boolean;
}

const XSLT_INSTRUCTION = /<\?xml-stylesheet[^>]*type=["'][^"']*xsl/;

export function describePages(
  capture: Capture,
  files: readonly Placed[],
  map: UrlMap,
  abilities: ReadonlyMap<MappedFile, Ability[]>,
): ScriptedPage[] {
  const fileOf = (url: string): MappedFile | undefined => (isHttp(url) ? map.find(new URL(url)) : undefined);
  const abilitiesAt = (url: string): Ability[] => abilities.get(fileOf(url) as MappedFile) ?? [];
  const pages = new Map<MappedFile | undefined, ScriptedPage>();
  for (const placed of files) {
    if (!isPage(typeOf(placed.reply)) || !placed.roles.some((role) => role === 'document' || role === 'link')) continue;
    const scripts =
      capture.texts.get(placed.url)?.references.filter(({ role }) => /^(script|module)$/.test(role)) ?? [];
    const canItself = abilities.get(placed.mapped) ?? [];
    const can = new Set([...canItself, ...scripts.flatMap(({ url }) => abilitiesAt(url))]);
    pages.set(placed.mapped, { placed, did: new Set(), canItself, can, hasFragment: false });
  }
  for (const { url, loaded, observations } of capture.pages) {
    const scripts = loaded.filter((each) => capture.texts.get(each)?.syntax === 'js');
    for (const ability of scripts.flatMap(abilitiesAt)) pages.get(fileOf(url))?.can.add(ability);
    for (const observation of observations) {
      // A router may have given the page an address at which no file is.
      const page = pages.get(fileOf(observation.url) ?? fileOf(url));
      for (const use of observation.apiUses) page?.did.add(use);
      if (page && /#[!/]/.test(observation.url)) page.hasFragment = true;
    }
  }
  return [...pages.values()];
}

/** The path that a page must find in `location.pathname`, if its scripts choose by that what to show. */
export function routerPathOf({ placed, did, can, hasFragment }: ScriptedPage, base?: string): string | undefined {
  const hasRouter = can.has('routes-by-path') || (did.has('follows-history') && can.has('reads-path'));
  if (!hasRouter || hasFragment) return undefined;
  const { from } = placed.reply;
  return new URL(from.kind === 'file' ? pageUrl(from.name, base) : placed.url).pathname;
}

/** A browser transforms XML only with a style sheet of its own origin, and on disk no two files have one. */
export function reasonsOfTransforms({ texts }: Capture): string[] {
  const transformed = [...texts.values()].find(({ syntax, text }) => syntax === 'xml' && XSLT_INSTRUCTION.test(text));
  return transformed ? [`${nameOfUrl(transformed.url)} is shown through XSLT, which browsers refuse on disk.`] : [];
}

/** Why these pages cannot play by double-click. */
export function reasonsOfPages(pages: readonly ScriptedPage[]): string[] {
  const reasons: string[] = [];
  const router = pages.find(({ placed }) => placed.mapped.routerPath !== undefined)?.placed;
  if (router) {
    reasons.push(
      `A script of ${nameOfUrl(router.url)} chooses what to show by the page's path, which cannot be ${router.mapped.routerPath} on disk. ` +
        'From a server the page gives itself that path; to start again, open index.html and do not reload.',
    );
  }
  const readerFor = (writer: ScriptedPage): ScriptedPage | undefined =>
    pages.find((page) => page !== writer && page.can.has('uses-storage'));
  const writer = pages.find(
    (page) => (page.did.has('writes-storage') || page.canItself.includes('writes-storage')) && readerFor(page),
  );
  const reader = writer && readerFor(writer);
  if (writer && reader) {
    reasons.push(
      `${nameOfUrl(writer.placed.url)} leaves cookies or storage that ${nameOfUrl(reader.placed.url)} can read, and not every browser shares those between files on disk.`,
    );
  }
  const sender = pages.find(({ can }) => can.has('posts-to-window'));
  if (sender && pages.length > 1 && pages.some(({ can }) => can.has('checks-origin'))) {
    reasons.push(
      `${nameOfUrl(sender.placed.url)} sends messages to another window, and a script holds them to the page's origin, which files on disk do not share.`,
    );
  }
  return reasons;
}
