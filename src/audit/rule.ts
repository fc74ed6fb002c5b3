import type { CallSite } from '../browser/page/probe/api.js';
import type { Capture, Resource, TextFile, Trial } from '../capture/capture.js';
import { isOwn, isShown, nameOfUrl } from '../capture/lookups.js';
import type { Markup } from '../formats/references/markup.js';
import type { BrowserChange } from '../repair/obsolete/changes.js';
import { uniqueBy } from '../util/collections.js';
import { list, shorten } from '../util/words.js';

/** From the least to the most serious. */
export const SEVERITIES = ['note', 'warning', 'error'] as const;

export type Severity = (typeof SEVERITIES)[number];

/** What a finding is about: a threat to the work, a library's internals, or the artist's craft. */
export const CONCERNS = ['work', 'library', 'polish'] as const;

export type Concern = (typeof CONCERNS)[number];

/** A finding as a rule returns it. */
export interface Problem {
  severity: Severity;
  message: string;
  advice: string;
  /** Replaces `advice` in an archive's report. */
  adviceInArchive?: string;
  /** Nothing of the work is at stake. */
  isPolish?: boolean;
  /** The most relevant place first. If it is empty, the finding is about the start page. */
  sites: CallSite[];
  /** How often it occurs, if more often than `sites` shows. */
  count?: number;
  /** The names of the missing files that it is about. */
  missing?: string[];
  /** The work is already damaged today. */
  isDamage?: boolean;
  /** The tool cannot judge whether a visitor misses anything. */
  isQuestion?: boolean;
  /** The steps that reproduce it. */
  steps?: string[];
  /** The trial that measured its effect. */
  trial?: Trial;
  /** The repair of `--restore` that can mend it. */
  repair?: string;
  /** Its entry in the forecast. Damage gets one in any case. */
  risk?: Threat;
}

export interface Threat {
  /** Worded alike for all works, so that a collection can be grouped by it. */
  cause: string;
  /** Such as `Chrome 158`, `Safari` or `any`. */
  browser: string;
  /** `original` means that an archive's copy is safe from it. */
  affects: 'original' | 'copy' | 'both';
  /** The day of the change, and where that is stated. */
  date?: string;
  source?: string;
  /** Whether the work loses something, today or on that day. Default: whether the finding is damage. */
  breaks?: boolean;
  /** It is lost today, but only in browsers other than Chrome. */
  isOtherEngine?: boolean;
}

export function riskOfChange({ name, chrome, date, source }: BrowserChange): Threat {
  return { cause: name, browser: `Chrome ${chrome}`, affects: 'both', date, source };
}

export function riskOfHost(host: string): Threat {
  return { cause: `the host ${host}`, browser: 'any', affects: 'original' };
}

export interface Rule {
  id: string;
  /** All its findings are about craft, and nothing of the work is at stake. */
  isCraft?: boolean;
  /** Its findings are about the code at their sites, which may be a library's, and not about what that code loads. */
  isAboutCode?: boolean;
  check(capture: Capture): Problem[];
}

const LONGEST_CHAIN = 8;

/** The places that request these resources, traced back to the work's own files, where the artist can act. */
export function sitesAskingFor(capture: Capture, resources: readonly Pick<Resource, 'sites'>[]): CallSite[] {
  const traced = resources
    .flatMap(({ sites }) => sites)
    .map((site) => {
      for (let step = 0; step < LONGEST_CHAIN && !isOwn(capture, site.url); step++) {
        site = capture.resources.get(site.url)?.sites[0] ?? site;
      }
      return site;
    });
  return uniqueBy(traced, ({ url, line }) => `${url} ${line}`);
}

/** The first match in each file that has one, the work's own files first. */
export function sitesMatching(capture: Capture, pattern: RegExp): CallSite[] {
  const sites = [...capture.texts.values()].flatMap((file) => {
    const index = file.text.search(pattern);
    return index < 0 ? [] : [{ url: file.url, line: file.lineAt(index) }];
  });
  return sites.sort((a, b) => Number(isOwn(capture, b.url)) - Number(isOwn(capture, a.url)));
}

/** The work's own pages and SVG files. Craft rules do not apply to anyone else's. */
export function ownMarkup(capture: Capture): { file: TextFile; markup: Markup }[] {
  return [...capture.texts.values()].flatMap((file) =>
    file.markup && isOwn(capture, file.url) && isShown(capture, file.url) ? [{ file, markup: file.markup }] : [],
  );
}

export function listUrls(items: readonly { url: string }[]): string {
  return list(items.map(({ url }) => shorten(nameOfUrl(url))));
}

/** Names the page in a sentence, if the work has several. */
export function onPage(capture: Capture, url: string): string {
  return capture.pages.length > 1 ? ` on ${nameOfUrl(url)}` : '';
}
