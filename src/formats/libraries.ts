/** Reads a library's name, version and licence from its banner or its URL. */
import type { Syntax } from './text.js';

export interface Library {
  name: string;
  version?: string;
  /** As the file itself states it. */
  licence?: string;
  url: string;
}

const VERSION = String.raw`v?(\d+\.\d+(?:\.\d+)?(?:-(?:alpha|beta|rc|dev)[\w.]*)?)`;
const IN_URL = [
  new RegExp(String.raw`/((?:@[\w.-]+/)?[\w.-]+)@${VERSION}(?:/|$)`),
  new RegExp(String.raw`/([a-z][\w.-]*)/${VERSION}/`, 'i'),
  new RegExp(String.raw`/([a-z][\w.-]*?)[-.]${VERSION}(?:\.min)?\.(?:js|css)$`, 'i'),
];
const IN_BANNER = new RegExp(
  String.raw`^[\s/*!│|-]*(?:@license\s+|https?://)?(\p{L}[\p{L}\d.-]*(?: \p{L}[\p{L}.]*){0,3}?)[\s,:-]+(?:[Vv]ersion:? )?${VERSION}(?!\.?\d)`,
  'mu',
);
const IN_TAGS = new RegExp(String.raw`^[\s/*!]*(?:@name\s+)?([\w.-]+)[^]*?@version\s+${VERSION}`);
/** lodash's banner has no version of its own, but mentions that of another library. */
const NAME_AND_HOME = /@license\s[\s*]*([a-z][\w.-]*) <?https?:/i;
const OWN_VERSION = new RegExp(String.raw`\bVERSION ?= ?["']${VERSION}`);
const BANNER_LENGTH = 4000;
const NOT_A_NAME =
  /^(licen[cs]ed?|released|apache|version|copyright|creative|gnu|gpl|https?|www|based on|includes?|requires?|ported|adapted|derived|inspired|uses|built|for|from|with|compatible|tested|fork)\b/i;
const LICENCES: [RegExp, string][] = [
  [/\bMIT\b|Permission is hereby granted, free of charge/, 'MIT'],
  [/Apache[- ](Licen[cs]e|2)/i, 'Apache-2.0'],
  [/\bBSD\b/, 'BSD'],
  [/\bISC\b/, 'ISC'],
  [/\bLGPL|Lesser General Public/, 'LGPL'],
  [/\bA?GPL|GNU (Affero )?General Public/, 'GPL'],
  [/\bMPL\b|Mozilla Public/, 'MPL'],
];
const LIBRARY_PLACE = /\/(node_modules|bower_components|vendor|third[_-]party)\/|[.-]min\.(js|css)$/;

function bannerOf(text: string): string {
  return /^(?:\s+|\/\/.*|\/\*(?:(?!\*\/)[^])*\*\/)*/.exec(text.slice(0, BANNER_LENGTH))?.[0] ?? '';
}

function licenceIn(banner: string): string | undefined {
  const named = LICENCES.filter(([pattern]) => pattern.test(banner)).map(([, name]) => name);
  const stated = /SPDX-License-Identifier:\s*([^*\n]+)/.exec(banner)?.[1]?.trim();
  return stated ?? (named.join(' or ') || /[\w./:-]+\/[\w-]*licen[cs]e\b/i.exec(banner)?.[0]);
}

export function identifyLibrary({
  url,
  syntax,
  text,
}: {
  url: string;
  syntax: Syntax;
  text: string;
}): Library | undefined {
  if (syntax !== 'js' && syntax !== 'css') return undefined;
  const { pathname } = new URL(url);
  const banner = bannerOf(text);
  const [, name, version] =
    [IN_BANNER.exec(banner), IN_TAGS.exec(banner), ...IN_URL.map((pattern) => pattern.exec(pathname))].find(
      (match) => match?.[1] && !NOT_A_NAME.test(match[1]),
    ) ?? [];
  const fileName = LIBRARY_PLACE.test(pathname)
    ? /([^/]+?)(\.v\d+)?([.-]min)?(\.\w+)?$/.exec(pathname)?.[1]
    : undefined;
  // d3's banner gives its URL in place of a name.
  const named = name?.replace(/(js)?\.(org|com|io)$/, '');
  const found = named ?? NAME_AND_HOME.exec(banner)?.[1] ?? fileName;
  const stated = version ?? OWN_VERSION.exec(text.slice(0, BANNER_LENGTH))?.[1];
  return found === undefined ? undefined : { name: found, version: stated, licence: licenceIn(banner), url };
}

/** For `/npm/d3@7.8.5/dist/d3.js` or `/libs/d3/7.8.5/d3.js`: the package, and the file's path within it. */
export function packageInUrl(pathname: string): { name: string; version: string; path: string } | undefined {
  const match = IN_URL.slice(0, 2)
    .map((pattern) => pattern.exec(pathname))
    .find(Boolean);
  const [whole = '', name, version] = match ?? [];
  return match && name && version ? { name, version, path: pathname.slice(match.index + whole.length) } : undefined;
}
