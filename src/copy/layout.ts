import type { Capture, Resource } from '../capture/capture.js';
import { isInScope } from '../capture/examine/page-queue.js';
import { isOwn, resolveResource } from '../capture/lookups.js';
import { EXTERNAL_FOLDER, TOOL_FOLDER } from '../formats/copy-names.js';
import {
  CSS,
  extensionOf,
  HTML,
  isJavaScript,
  isPage,
  JAVASCRIPT,
  SVG,
  typeOfName,
  UNKNOWN_TYPE,
} from '../formats/media-type.js';
import { pathOfUrl, PortableNames } from '../formats/portable-names.js';
import type { Role } from '../formats/references/roles.js';
import { isHttp, withoutFragment } from '../formats/references/urls.js';
import { localUrl } from '../input/files/base-url.js';
import { splitSavedName, typeOfSavedName } from '../input/files/saved-names.js';
import { savedAddresses } from '../input/files/saved-site.js';
import { SERVER_SIDE_EXTENSION } from '../input/files/static-server.js';
import { INDEX_NAMES, type WorkFile } from '../input/files/work-files.js';
import { isSuccess, typeOf, type Reply } from '../input/source.js';
import { groupBy } from '../util/collections.js';
import { findCacheBusters, type Answered } from './cache-busters.js';
import { findFolderAliases } from './folder-aliases.js';
import type { MappedFile } from './page/url-map.js';

export const START_PAGE = 'index.html';
const VARIANTS_FOLDER = '_variants';

/** One file of the copy, before it is rewritten. */
export interface Placed {
  mapped: MappedFile;
  /** The URL that it was loaded from. */
  url: string;
  reply: Reply;
  /** Its observed or declared uses. Empty if it is only in the work's folder. */
  roles: Role[];
}

export interface Layout {
  files: Placed[];
  /** The additional responses of URLs that have several. They are reached only through that URL's main file. */
  variants: Placed[];
  /** The URLs that had no file, and those outside the work that it tried to navigate to. */
  absent: string[];
}

/** A static server, and a browser reading from disk, take a file's type from its extension alone. */
export function withFittingExtension(name: string, served: string, roles: readonly Role[]): string {
  let type = isJavaScript(served) ? JAVASCRIPT : served;
  if (roles.includes('script') && !isJavaScript(served) && !/json$/.test(served)) type = JAVASCRIPT;
  if (roles.includes('style') && !/xml|xsl/.test(served)) type = CSS;
  if (type === SVG) name = name.replace(/\.svgz$/i, '.svg');
  const named = typeOfName(name);
  const matters =
    isPage(type) || type === CSS || type === JAVASCRIPT || type === 'application/wasm' || roles.includes('document');
  const fits =
    named === type ||
    (type === JAVASCRIPT && /\.m?js$/i.test(name)) ||
    (!matters && named !== undefined && !isPage(named));
  if (fits && !SERVER_SIDE_EXTENSION.test(name)) return name;
  const extension = type === JAVASCRIPT ? 'js' : type === UNKNOWN_TYPE ? undefined : extensionOf(type);
  return extension ? `${name}.${extension}` : SERVER_SIDE_EXTENSION.test(name) ? `${name}.txt` : name;
}

/** A folder's index page is also served at the folder's URL. */
function folderAliases(name: string, names: ReadonlySet<string>, base?: string): string[] {
  const folder = name.replace(/[^/]*$/, '');
  const index = INDEX_NAMES.find((each) => names.has((folder + each).toLowerCase()));
  return index && name.toLowerCase() === (folder + index).toLowerCase()
    ? [localUrl(folder, base), localUrl(folder, base).slice(0, -1)]
    : [];
}

function isAnswered(resource: Resource): resource is Answered {
  return isSuccess(resource.answer);
}

/** Adds a URL's other responses to its file and returns them, unless they are all the same. */
function addVariants(placed: Placed, { answer, variants = [] }: Resource): Placed[] {
  const replies = [answer, ...variants].filter(isSuccess);
  if (replies.length > variants.length && replies.every(({ body }) => body.sha512 === placed.reply.body.sha512)) {
    return [];
  }
  const { path, urls } = placed.mapped;
  return replies.flatMap((reply): Placed[] => {
    if (!reply.chosenBy) return [];
    const file = { path: `${VARIANTS_FOLDER}/${path}`, urls };
    (placed.mapped.variants ??= []).push({ chosenBy: reply.chosenBy, file });
    return [
      { mapped: file, url: `${placed.url}#${String(new URLSearchParams(reply.chosenBy))}`, reply, roles: ['data'] },
    ];
  });
}

/** The URLs for which the copy correctly has no file. */
function findAbsent(capture: Capture, resources: readonly Resource[]): string[] {
  const dead = resources.filter((resource) => !isAnswered(resolveResource(capture, resource.url) ?? resource));
  const left = capture.pages.flatMap(({ navigations }) => navigations);
  const elsewhere = left.filter(({ url }) => isHttp(url) && !isInScope(url, capture.work.entry, capture.scope));
  return [...new Set([...dead, ...elsewhere].map(({ url }) => withoutFragment(url)))];
}

/**
 * Gives each file its path in the copy, and the URLs that map to it. A file of the work's folder keeps its name and
 * matches any query, unless it was saved with one. A response is named after its URL: `https://cdn.example/a.js?v=2`
 * becomes `_external/cdn.example/a@1c9e07b2.js`, and the URLs that redirected to it map to it too. Each name then gets
 * an extension that matches its type, and is made portable.
 */
export function layOut(capture: Capture, ownFiles: readonly WorkFile[]): Layout {
  const { base } = capture.work;
  const all = [...capture.resources.values()].filter(({ url }) => isHttp(url));
  const answered = all.filter(isAnswered);
  const leadingTo = groupBy(all, ({ url }) => resolveResource(capture, url));
  const urlsOf = (resource: Resource): string[] => [
    resource.url,
    ...(leadingTo.get(resource) ?? []).map(({ url }) => url),
  ];
  const byFile = groupBy(answered, ({ answer: { from } }) => (from.kind === 'file' ? from.name : undefined));
  const lowerNames = new Set(ownFiles.map(({ name }) => name.toLowerCase()));
  const queries = findCacheBusters(byFile.get(undefined) ?? [], capture);
  const variants: Placed[] = [];
  const aliased = findFolderAliases(capture);
  const outsideAliasesOf = (url: string): string[] =>
    aliased.flatMap(({ own, outside }) => (url.startsWith(own) ? outside + url.slice(own.length) : []));

  const fromFolder = ownFiles.map(({ name, body }): Placed => {
    const uses = byFile.get(name) ?? [];
    const headers = { 'content-type': typeOfSavedName(name) ?? UNKNOWN_TYPE };
    const { url, answer: reply } = uses.find((use) => capture.texts.has(use.url)) ??
      uses[0] ?? { url: localUrl(name, base), answer: { status: 200, headers, body, from: { kind: 'file', name } } };
    const [plain = name, query] = splitSavedName(name) ?? [];
    const search = query === undefined ? '' : `?${query.replaceAll('#', '%23')}`;
    const aliases = savedAddresses(capture.work, plain, (other) => lowerNames.has(other.toLowerCase()));
    const urls = [
      ...new Set([
        localUrl(name, base),
        ...folderAliases(name, lowerNames, base),
        ...outsideAliasesOf(localUrl(name, base)),
        // A rewritten reference has the file's own name, and keeps its query.
        ...[localUrl(name, base), localUrl(plain, base), ...aliases].map((address) =>
          search ? new URL(address + search).href : address,
        ),
        ...uses.map((use) => (search ? use.url : use.url.replace(/\?.*/, ''))),
      ]),
    ];
    return {
      mapped: { path: name, urls, anyQuery: search ? undefined : true },
      url,
      reply,
      roles: [...new Set(uses.flatMap(({ roles }) => roles))],
    };
  });
  const fromElsewhere = (byFile.get(undefined) ?? []).map((resource): Placed => {
    const { url, answer: reply, roles } = resource;
    const path = isOwn(capture, url)
      ? pathOfUrl(url, { withHost: false })
      : `${EXTERNAL_FOLDER}/${pathOfUrl(url, { withHost: true })}`;
    const placed = { mapped: { path, urls: [...new Set(urlsOf(resource))], ...queries.get(url) }, url, reply, roles };
    variants.push(...addVariants(placed, resource));
    return placed;
  });

  const files = [...fromFolder, ...fromElsewhere];
  const entry = resolveResource(capture, withoutFragment(capture.work.entry))?.answer;
  const names = new PortableNames([TOOL_FOLDER, START_PAGE]);
  for (const { mapped, reply, roles } of [...files, ...variants]) {
    const type = typeOf(reply);
    const needsType = roles.length > 0 || type === SVG || splitSavedName(mapped.path) !== undefined;
    const wanted = needsType ? withFittingExtension(mapped.path, type, roles) : mapped.path;
    const isEntry =
      reply === entry || (entry && isSuccess(entry) && entry.from.kind === 'file' && entry.from.name === mapped.path);
    mapped.path =
      isEntry && type === HTML && !/[?#]/.test(capture.work.entry) && wanted.toLowerCase() === START_PAGE
        ? START_PAGE
        : names.claim(wanted);
    if (roles.includes('data') && reply.headers['content-type'] !== typeOfName(mapped.path)) {
      mapped.type = reply.headers['content-type'];
    }
  }
  return { files, variants, absent: findAbsent(capture, all) };
}
