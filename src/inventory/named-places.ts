/** Hosts and folders that a work keeps at hand, as in `{ host: 'https://a.example' }`, for addresses that are built in ways we cannot read. */
import type { AnyNode } from 'acorn';
import type { Capture, Resource } from '../capture/capture.js';
import { FILE_NAME } from '../formats/file-names.js';
import type { PageScripts } from '../references/page-scripts.js';
import { nameOfHolder, textOfLiteral } from '../references/script-tree.js';
import { lastNameIn, parseUrl } from '../references/urls.js';
import { isSuccess } from '../source/source.js';

/** It has no query, no fragment and no file's extension. */
const PLACE = /^https?:\/\/[\w.:-]+(\/(?!.*\.[a-z]\w*$)[\w./~@-]*)?$/i;
/** What is held under such a name is somewhere to go, or only a name. */
const NO_PLACE_OF_FILES =
  /href|link|location|share|author|licen[cs]e|xmlns|namespace|^(data-)?(home|web)?(url|page|site)$/i;
const NAMESPACE =
  /^https?:\/\/(www\.)?(w3\.org|purl\.org|schema\.org|inkscape\.org|creativecommons\.org|ns\.adobe\.com)\b/;

const RELATIVE_PATH = /^[^\s:<>/][^\s:<>]*$/;

const MOST_PLACES = 50;
const MOST_NAMES = 1000;

function addressIn(value: AnyNode | undefined): AnyNode | undefined {
  return value?.type === 'NewExpression' && nameOfHolder(value.callee) === 'URL' ? value.arguments[0] : value;
}

export function findNamedPlaces(scripts: PageScripts, { texts }: Pick<Capture, 'texts'>): string[] {
  const inScripts = [...scripts.constants].map(([name, value]) => ({
    name,
    text: textOfLiteral(addressIn(value)) ?? '',
  }));
  const inMarkup = [...texts.values()]
    .flatMap(({ markup }) => markup?.elements ?? [])
    .flatMap(({ attributes }) => attributes.filter(({ name }) => name.startsWith('data-')))
    .map(({ name, value }) => ({ name, text: value.text }));
  const places = [...inScripts, ...inMarkup].filter(
    ({ name, text }) => PLACE.test(text) && !NAMESPACE.test(text) && !NO_PLACE_OF_FILES.test(name),
  );
  return [...new Set(places.flatMap(({ text }) => parseUrl(text)?.href ?? []))].slice(0, MOST_PLACES);
}

/** The folders in a script's strings, as in the `<base>` that it writes, from which a file was `met`. */
export function foldersInUse(strings: readonly string[], met: readonly Resource[]): string[] {
  const folders = new Set(strings.flatMap((text) => text.match(/https?:\/\/[\w.:/~@-]+\/(?![\w.~@\0-])/g) ?? []));
  return [...folders].filter((folder) => met.some(({ url }) => url.startsWith(folder)));
}

/** Takes those `texts` that name a file which has not been found, and reads each from each of the `places`. */
export function inEachPlace(
  texts: readonly string[],
  places: readonly string[],
  { resources }: Pick<Capture, 'resources'>,
): string[] {
  if (places.length === 0) return [];
  const found = new Set(
    [...resources.values()].flatMap(({ url, answer }) => (isSuccess(answer) ? lastNameIn(url) : [])),
  );
  const names = new Set(
    texts.filter((text) => RELATIVE_PATH.test(text) && FILE_NAME.test(text) && !found.has(lastNameIn(text))),
  );
  return [...new Set(places)]
    .slice(0, MOST_PLACES)
    .flatMap((place) => [...names].slice(0, MOST_NAMES).map((name) => place.replace(/\/?$/, '/') + name));
}
