/** Hosts and folders that a work keeps at hand, as in `{ host: 'https://a.example' }`, for addresses that are built in ways we cannot read. */
import type { Capture } from '../capture/capture.js';
import type { PageScripts } from '../references/page-scripts.js';
import { textOfLiteral } from '../references/script-tree.js';
import { parseUrl } from '../references/urls.js';

/** It has no query, no fragment and no file's extension. */
const PLACE = /^https?:\/\/[\w.:-]+(\/(?!.*\.[a-z]\w*$)[\w./~@-]*)?$/i;
/** What is held under such a name is somewhere to go, or only a name. */
const NO_PLACE_OF_FILES =
  /href|link|location|share|author|licen[cs]e|xmlns|namespace|^(data-)?(home|web)?(url|page|site)$/i;
const NAMESPACE =
  /^https?:\/\/(www\.)?(w3\.org|purl\.org|schema\.org|inkscape\.org|creativecommons\.org|ns\.adobe\.com)\b/;

const MOST_PLACES = 50;

export function findNamedPlaces(scripts: PageScripts, { texts }: Pick<Capture, 'texts'>): string[] {
  const inScripts = [...scripts.constants].map(([name, value]) => ({ name, text: textOfLiteral(value) ?? '' }));
  const inMarkup = [...texts.values()]
    .flatMap(({ markup }) => markup?.elements ?? [])
    .flatMap(({ attributes }) => attributes.filter(({ name }) => name.startsWith('data-')))
    .map(({ name, value }) => ({ name, text: value.text }));
  const places = [...inScripts, ...inMarkup].filter(
    ({ name, text }) => PLACE.test(text) && !NAMESPACE.test(text) && !NO_PLACE_OF_FILES.test(name),
  );
  return [...new Set(places.flatMap(({ text }) => parseUrl(text)?.href ?? []))].slice(0, MOST_PLACES);
}
