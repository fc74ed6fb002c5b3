import { bodyOf } from '../storage/body.js';

/** Most of a drawing's markup, and of what changes in it from look to look. It names no file. */
const GEOMETRY = / (?:d|points|transform|viewBox|[cr]?[xy][12]?|r|width|height|opacity)="[^"<>]*"/g;
/** A paint or a clip that lies in the same document. */
const INNER_URL = /\burl\((&quot;|)#[\w-]+\1\)/g;
const STYLE = / style="[^"<>]*"/g;
/** A shape, a group, a paint or a box with nothing in it. */
const LEAF =
  /<(g|path|rect|circle|ellipse|line|polyline|polygon|stop|pattern|clipPath|\w+Gradient|svg|div|span)(?: [\w:-]+="[^"<>]*")*(?:\/>|>\s*<\/\1>)\s*/g;
/** Neither a style nor such an element can name a file without one of these. */
const MAY_NAME_A_FILE = /href|url|src|image|import|\\/i;
/** One that never ends runs to the end, so that the search takes one pass. */
const CODE = /(<(script|style)\b[^<>]*>)[^]*?(<\/\2>|$)/g;
const LONG_CODE = 10_000;
const MOST_PASSES = 12;

function withoutPlain(pattern: RegExp, markup: string): string {
  return markup.replace(pattern, (part) => (MAY_NAME_A_FILE.test(part) ? part : ''));
}

/** Each pass takes the groups that the one before has emptied. */
function withoutPlainBranches(markup: string, passes = MOST_PASSES): string {
  const rest = withoutPlain(LEAF, markup);
  return passes > 1 && rest.length < markup.length ? withoutPlainBranches(rest, passes - 1) : rest;
}

/** A page is seen dozens of times, as the browser serialises it. This keeps what repeats from being parsed each time. */
export class Snapshots {
  readonly #seen = new Set<string>();

  /** The markup without its plain shapes and styles, and without the long scripts and styles that were met before. `undefined` if all of it was. */
  newsIn(markup: string, base: string): string | undefined {
    const lean = withoutPlainBranches(withoutPlain(STYLE, markup.replace(GEOMETRY, '').replace(INNER_URL, 'none')));
    if (!this.#isNew(lean, base)) return undefined;
    return lean.replace(CODE, (code, start: string, _name, end: string) =>
      code.length < LONG_CODE || start.endsWith('/>') || this.#isNew(code, `code ${base}`) ? code : start + end,
    );
  }

  #isNew(text: string, base: string): boolean {
    const digest = `${base} ${bodyOf(text).sha512}`;
    return !this.#seen.has(digest) && Boolean(this.#seen.add(digest));
  }
}
