/** A script's relative address is read from the page, unless the script puts something before it that its text does not tell. */
import type { Capture, Resource } from '../capture/capture.js';
import { isOwnScript } from '../capture/own-scripts.js';
import { withoutQuery } from '../references/urls.js';
import { escapeRegExp } from '../words.js';

/** For an address with these fixed parts, the URLs to read it from. */
export type Bases = (parts: readonly string[]) => string[];

const READS_OWN_ADDRESS = /\bcurrentScript\b|\bimport\.meta\.url\b/;
const BEGINS_WITH_PLACE = /^([a-z][\w+.-]*:|\.{0,2}\/)/i;

/** `https://cdn.example/v2/` for `js/` … `.js`, if `https://cdn.example/v2/js/7.js` was `met`. Otherwise the start page. */
export function likeliestBases(entry: string, met: readonly Resource[]): Bases {
  const urls = met.map(({ url }) => withoutQuery(url));
  return (parts) => {
    const [start = '', end = ''] = [parts[0], parts.at(-1)];
    // `….png` would fit any picture.
    const isTelling = end !== '' && parts.length > (start ? 1 : 2) && !BEGINS_WITH_PLACE.test(start);
    if (!isTelling) return [entry];
    const matcher = new RegExp(`^(.*/)${parts.map(escapeRegExp).join('[^/]+')}$`);
    const bases = new Set(urls.flatMap((url) => (url.endsWith(end) ? (matcher.exec(url)?.[1] ?? []) : [])));
    return bases.size > 0 ? [...bases] : [entry];
  };
}

/** The work's scripts that hold the address, and read their own. */
export function scriptBases({ texts }: Pick<Capture, 'texts'>): Bases {
  const scripts = [...texts.values()].filter((file) => READS_OWN_ADDRESS.test(file.text) && isOwnScript(file));
  return (parts) => scripts.filter(({ text }) => parts.every((part) => text.includes(part))).map(({ url }) => url);
}
