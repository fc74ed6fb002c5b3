/** Gives a page the style sheets that it may not read by itself. */
import type { Exchange } from '../browser/gateway.js';
import type { SheetTexts } from '../page/actions.js';
import { urlsInCss } from '../references/css-urls.js';
import { parseUrl, withoutFragment } from '../references/urls.js';
import { contentOf, isSuccess, redirectTarget } from '../source/source.js';
import { readBody } from '../storage/body.js';
import { decodeText } from '../text/text.js';

const LARGEST_SHEET = 2 ** 20;

/** A sheet that a script makes cannot import, so `@import "b.css" print;` becomes `@media print {...}` with b.css in it. */
function textOf(url: string, exchanges: readonly Exchange[], seen: Set<string>): string {
  const answer = seen.has(url) ? undefined : exchanges.find((exchange) => exchange.url === url)?.answer;
  seen.add(url);
  const next = answer && redirectTarget(url, answer);
  if (next) return textOf(next, exchanges, seen);
  const content = answer && isSuccess(answer) ? contentOf(answer) : undefined;
  if (!content || content.size > LARGEST_SHEET) return '';
  const { text } = decodeText(readBody(content), 'css');
  const imports = urlsInCss(text)
    .filter(({ role }) => role === 'style')
    .map(({ value, end }) => {
      const [, media] = /^\s*\)?([^;]*)/.exec(text.slice(end)) ?? [];
      return `@media ${media} {${textOf(withoutFragment(parseUrl(value, url)?.href ?? ''), exchanges, seen)}}`;
    });
  return [...imports, text].join('\n');
}

/** The text of each, with all that it imports. One that did not come has an empty text. */
export function sheetTexts(urls: readonly string[], exchanges: readonly Exchange[]): SheetTexts {
  return Object.fromEntries(urls.map((url) => [url, textOf(withoutFragment(url), exchanges, new Set())]));
}
