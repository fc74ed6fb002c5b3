/** The ways in which a work's scripts can name files that are not simply kept with its folder. */
import type { Capture, Resource } from '../capture/capture.js';
import { findUnnamed, isOwn } from '../capture/lookups.js';
import { ownScripts } from '../capture/own-scripts.js';
import { FILE_NAME } from '../formats/file-names.js';
import { isPage, SVG, typeOfName } from '../formats/media-type.js';
import { uniqueBy } from '../lists.js';
import { findAddressEdits } from '../references/address-edits.js';
import { builtStrings, VARIABLE } from '../references/built-strings.js';
import { withMadeParts } from '../references/made-text.js';
import { PageScripts } from '../references/page-scripts.js';
import { isHttp, parseUrl, withoutQuery } from '../references/urls.js';
import { isSuccess } from '../source/source.js';
import { likeliestBases, scriptBases } from './bases.js';
import type { Clues } from './candidates.js';
import { editedAddresses } from './edited-addresses.js';
import { findListedFiles, type ListedFiles } from './listed-files.js';
import { findNamedPlaces, foldersInUse, inEachPlace } from './named-places.js';
import { rowsInScript } from './rows.js';
import { valuesOfSettings } from './visitor-settings.js';
import { rowsOutsideScripts } from './vocabulary.js';

/** The fixed parts of an address, with something variable between each two: `['tile', '.png']` for `'tile' + n + '.png'`. */
export type Pattern = string[];

export interface AddressPatterns extends Clues {
  /** The addresses that have no variable. */
  whole: string[];
  /** Those by which a script names pages. */
  pages: Pattern[];
  /** Each begins with an absolute address. One that ends with a variable takes any file name. */
  patterns: Pattern[];
  /** All that a script is seen to put together, down to the file's extension, even if there are too many to follow. */
  built: Pattern[];
  /** Those of these forms that have a part which a script makes. It costs another reading of the scripts. */
  findMade(forms: readonly Pattern[]): Pattern[];
  /** Those by which a script names files of the work's folder. */
  ownForms: Pattern[];
  /** Files that came from outside the folder, though no markup or style sheet refers to them. */
  unnamed: { url: string; pattern: Pattern }[];
  /** Hosts and folders that the work names by themselves. */
  places: string[];
  /** In each such place, the files that it names and was not seen to load. */
  inPlaces: string[];
  listed: ListedFiles;
}

type Material = Pick<Capture, 'work' | 'texts' | 'resources'>;

const MOST_PATTERNS = 50;
const MOST_OWN_FORMS = 500;
/** An address in the markup that a script writes: `<img src="tiles/` … `.png">`. */
const IN_MARKUP = /(?:\b(?:src|href|data|poster|background)=["']?|url\(["']?)([^"'\s>)]+)/g;
const FOLDER = /^(https?:\/\/[^\s/]+\/)?([\w.-]+\/)+$/;
const PAGE_NAME = /\.html?$/i;
/** What a template leaves open: `{name}`, `/:name` or `%s`. `%d0` is an escaped byte. */
const PLACEHOLDERS = /(\$?\{+\w+\}+|(?<=\/):[a-z]\w*|%s|%(0\d)?d(?![\da-fA-F])|\0)+/g;

function patternsIn(text: string): Pattern[] {
  const whole = text.replace(PLACEHOLDERS, VARIABLE);
  const found = /[\s<(]/.test(whole) ? Array.from(whole.matchAll(IN_MARKUP), ([, address = '']) => address) : [whole];
  return found.map((address) => withoutQuery(address).split(VARIABLE));
}

/** Whether it is that of a file which a page takes in. */
function isOfFile(parts: Pattern): boolean {
  return (
    FILE_NAME.test(parts.at(-1) ?? '') ||
    (parts.at(-1) === '' && /.\/$/.test(parts[0] ?? '') && parts.at(-2)?.endsWith('/') === true)
  );
}

function addressesIn(text: string): Pattern[] {
  return patternsIn(text).filter(isOfFile);
}

function absolute([first = '', ...rest]: Pattern, base: string): Pattern[] {
  // The mark keeps a half-written name from being taken for a folder or a host.
  const url = (first || rest.length > 0) && !/^\.\w+$/.test(first) ? parseUrl(`${first}~`, base) : undefined;
  return url && isHttp(url.href) && url.pathname.endsWith('~') ? [[url.href.slice(0, -1), ...rest]] : [];
}

/** A file that came though no text names it: `ghost12.png` stands for `ghost` … `.png`. */
function patternMet({ url, roles }: Resource): Pattern[] {
  const [, start, end] = /^(.*\/(?:[^/\d]*(?=\d))?)[^/]*?(\.\w+)$/.exec(withoutQuery(url)) ?? [];
  const type = typeOfName(withoutQuery(url));
  const isContent = roles.some((role) => /^(image|media|data|sprite)$/.test(role)) && (type === SVG || !isPage(type));
  return start && end && isContent ? [[start, end]] : [];
}

/** What a script can make of the files that were met. If it cuts addresses in any way, each stands for its like. */
function derivedPatterns(scripts: PageScripts, met: readonly Resource[]): Pattern[] {
  const { chains, cutsAddresses } = findAddressEdits(scripts);
  const urls = met.map(({ url }) => url);
  return [...editedAddresses(urls, chains).flatMap(addressesIn), ...(cutsAddresses ? met.flatMap(patternMet) : [])];
}

function numbersMatching(scripts: readonly string[], pattern: RegExp): number[] {
  return [...new Set(Array.from(scripts.join().matchAll(pattern), ([, numeral]) => Number(numeral)))];
}

export function findAddressPatterns(material: Material): AddressPatterns {
  const { work } = material;
  const isKeptAnyway = (url: string): boolean => /^(folder|zip)$/.test(work.kind) && isOwn(material, url);
  const scripts = ownScripts(material);
  const parsed = new PageScripts(scripts);
  const [strings, rows] = [builtStrings(parsed), rowsOutsideScripts(material)];
  const values = rows.flatMap((row) => [...row.values()]);
  // A table's figures come last, or they would crowd out its words.
  const elsewhere = [true, false].flatMap((isWord) => values.filter((value) => isNaN(Number(value)) === isWord));
  const written = [...new Set([...strings.filter((text) => !text.includes(VARIABLE)), ...elsewhere])];
  const cameUnnamed = findUnnamed(material);
  const likeliest = likeliestBases(work.entry, cameUnnamed);
  const unnamed = cameUnnamed
    .flatMap((file) => patternMet(file).map((pattern) => ({ url: file.url, pattern })))
    .filter(({ pattern: [start = ''] }) => !isKeptAnyway(start));
  const resolve = (found: readonly Pattern[], basesOf = likeliest): Pattern[] =>
    found.flatMap((pattern) => basesOf(pattern).flatMap((base) => absolute(pattern, base)));
  const place = (found: readonly Pattern[], basesOf = likeliest): Pattern[] =>
    resolve(found, basesOf).filter(([start = '']) => !isKeptAnyway(start));
  const inStrings = strings.flatMap(patternsIn);
  const addresses = inStrings.filter(isOfFile);
  const pages = inStrings.filter((parts) => PAGE_NAME.test(parts.at(-1) ?? ''));
  const inScripts = place(addresses);
  const folders = scripts.length > 0 ? elsewhere.filter((text) => FOLDER.test(text)) : [];
  const met = [...material.resources.values()].filter(
    ({ url, answer, requested }) => requested && isSuccess(answer) && isHttp(url) && !isKeptAnyway(url),
  );
  const patterns = [
    ...unnamed.map(({ pattern }) => pattern),
    ...inScripts,
    ...place(folders.flatMap((folder) => addressesIn(folder + VARIABLE))),
    ...place(addresses, scriptBases(material)),
    ...place(derivedPatterns(parsed, met)),
  ];
  const [whole, variable] = [true, false].map((isWhole) =>
    uniqueBy(
      patterns.filter(({ length }) => (length === 1) === isWhole),
      (pattern) => pattern.join(VARIABLE),
    ),
  ) as [Pattern[], Pattern[]];
  const spelled = new Set(inScripts.map((pattern) => pattern.join(VARIABLE)));
  const findMade = (forms: readonly Pattern[]): Pattern[] => {
    if (forms.length === 0) return [];
    const keysOf = (text: string): string[] => place(addressesIn(text)).map((pattern) => pattern.join(VARIABLE));
    const wanted = new Set(forms.map((form) => form.join(VARIABLE)));
    const sources = strings.filter((text) => keysOf(text).some((key) => wanted.has(key)));
    const made = new Set([...withMadeParts(parsed, new Set(sources))].flatMap(keysOf));
    return forms.filter((form) => made.has(form.join(VARIABLE)));
  };
  const places = findNamedPlaces(parsed, material).filter((url) => !isKeptAnyway(url));
  const names = [...addresses.flatMap((parts) => (parts.length === 1 ? parts : [])), ...elsewhere];
  return {
    whole: whole.flat(),
    pages: uniqueBy(place(pages), (pattern) => pattern.join(VARIABLE)),
    findMade,
    inPlaces: inEachPlace(names, [...places, ...foldersInUse(strings, met)], material),
    patterns: variable.slice(0, MOST_PATTERNS),
    built: variable.filter((pattern) => pattern.at(-1) && spelled.has(pattern.join(VARIABLE))),
    ownForms: resolve(addresses)
      .filter(([start = '']) => isKeptAnyway(start))
      .slice(0, MOST_OWN_FORMS),
    unnamed,
    places,
    listed: findListedFiles(material, isKeptAnyway),
    strides: numbersMatching(scripts, /\*\s*(\d{1,4})\b(?!\.)/g),
    differences: numbersMatching(scripts, /[\w)\]]\s*[-+]=?\s*([3-9]|\d{2,4})\b(?!\.)/g),
    rows: [...rows, ...parsed.trees.flatMap(rowsInScript)],
    settings: valuesOfSettings(material),
    words: written.filter((text) => /^[\p{L}\d][\p{L}\d_-]{0,30}$/u.test(text)),
    fileNames: written.filter((text) => /^[^\s:<>]+$/.test(text) && FILE_NAME.test(text)),
  };
}
