/** Chooses the files of a copy that may go on a website, and removes every trace of the others from our own. */
import path from 'node:path';
import { EMBEDDED_PATH, RUNTIME_PATH, TOOL_FOLDER } from '../../formats/copy-names.js';
import { isPage, typeOfName } from '../../formats/media-type.js';
import { decodePath } from '../../formats/percent-encoding.js';
import { encodePath } from '../../formats/references/urls.js';
import { decodeText } from '../../formats/text.js';
import { LOCAL_ROOT } from '../../input/files/work-files.js';
import { bodyOf, readBody, type Body } from '../../util/body.js';
import { PreserveError } from '../../util/errors.js';
import type { Files } from '../examination.js';
import type { Archive } from '../open.js';
import type { CopyRecord } from '../record.js';

export interface Selection {
  /** By their paths in the site. */
  files: Files;
  /** Kept although no visit loaded them, since the work may name them. */
  unseen: string[];
  leftOut: string[];
}

const UNEDITED = `${TOOL_FOLDER}/unedited/`;
/** These serve only a copy on disk. */
const ON_DEMAND = `${TOOL_FOLDER}/on-demand/`;
const MAY_NAME_FILES = /^(text\/(?!markdown)|application\/(json|javascript|xml)|.*\+(xml|json))/;
const QUOTES = ['"', "'", '`'];
const LARGEST_TEXT = 2 ** 25;

/** A script's own words, such as a name, a folder or an extension. */
function textsOf(names: readonly string[], bodies: Files): string[] {
  return names.flatMap((name) => {
    const [body, type = ''] = [bodies.get(name), typeOfName(name)];
    return body && body.size <= LARGEST_TEXT && (isPage(type) || MAY_NAME_FILES.test(type))
      ? decodeText(readBody(body), 'js').text
      : [];
  });
}

function isNamedIn(texts: readonly string[], name: string): boolean {
  const spellings = [...new Set([name, encodePath(name)])];
  return texts.some((text) => spellings.some((spelling) => text.includes(spelling)));
}

/** The folder and the extension, which the files of a numbered series share. */
function seriesOf(name: string): string {
  return `${path.posix.dirname(name)}/${path.posix.extname(name)}`;
}

function hasString(texts: readonly string[], before: readonly string[], content: string): boolean {
  return texts.some((text) =>
    QUOTES.some((quote) => [quote, ...before].some((start) => text.includes(start + content + quote))),
  );
}

/** As in `'rooms/' + id + '.svg'`, or in `id + '.svg'` where some element has the file's stem as its id. */
function mayBeBuilt(texts: readonly string[], name: string): boolean {
  const { dir, name: stem, ext } = path.posix.parse(name);
  const folder = `${path.posix.basename(dir)}/`;
  const hasFolder = (text: string): boolean => [...QUOTES, '${'].some((end) => text.includes(folder + end));
  return (
    ext !== '' && hasString(texts, ['}'], ext) && (hasString(texts, [], stem) || (dir !== '' && texts.some(hasFolder)))
  );
}

/**
 * Exploring does not reach everything. So an unseen file is kept if a kept text names it or has the parts of its name,
 * or if a file of its series was loaded under a name that no text accounts for.
 */
function findUnseen(
  { used, pages }: Record<'used' | 'pages', readonly string[]>,
  others: readonly string[],
  bodies: Files,
): string[] {
  const texts = textsOf(used, bodies);
  const isAccountedFor = (name: string): boolean =>
    isNamedIn(texts, path.posix.basename(name)) || mayBeBuilt(texts, name);
  const computed = new Set(used.filter((name) => !pages.includes(name) && !isAccountedFor(name)).map(seriesOf));
  const rest = new Set(others);
  for (;;) {
    const found = [...rest].filter((name) => computed.has(seriesOf(name)) || isAccountedFor(name));
    for (const name of found) rest.delete(name);
    const fresh = textsOf(found, bodies);
    if (fresh.length === 0) return others.filter((name) => !rest.has(name));
    texts.push(...fresh);
  }
}

/** The runtime ends in its table of files, as JSON. */
function runtimeWithout(runtime: Body, leftOut: ReadonlySet<string>): Body {
  const [, program, json] = /^([^]*\)\()(\{\n[^]*\})\);\s*$/.exec(String(readBody(runtime))) ?? [];
  const settings = json === undefined ? undefined : (JSON.parse(json) as { files?: { path: string }[] });
  if (!settings?.files) {
    throw new PreserveError(
      'This copy lists all its files in a form that cannot be shortened.',
      'Make a new version of the archive with "vendor", and export that.',
    );
  }
  return bodyOf(
    `${program}${JSON.stringify({ ...settings, files: settings.files.filter((file) => !leftOut.has(file.path)) }, null, 1)});\n`,
  );
}

/** Each embedded file has a line that starts with its path. */
function embeddedWithout(script: Body, leftOut: ReadonlySet<string>): Body {
  const pathIn = (line: string): string => JSON.parse(/^"(\\.|[^"\\])*"/.exec(line)?.[0] ?? '""') as string;
  return bodyOf(
    String(readBody(script))
      .split('\n')
      .filter((line) => !leftOut.has(pathIn(line)))
      .join('\n'),
  );
}

/** `folder` holds `copy`. A file for which `isIncluded` holds is kept in any case. */
export function selectForSite(
  { record, files }: Archive,
  folder: string,
  copy: CopyRecord,
  isIncluded: (name: string) => boolean,
): Selection {
  const bodies: Files = new Map(
    [...files].flatMap(([name, body]) => (name.startsWith(folder) ? [[name.slice(folder.length), body]] : [])),
  );
  const loaded = new Set(
    record.resources.flatMap(({ response }) => (response?.from.kind === 'file' ? response.from.name : [])),
  );
  const urls = new Set(record.resources.map(({ url }) => url));
  const own = new Set(record.files.map(({ name }) => name));
  const prefix = decodePath(record.work.base ?? LOCAL_ROOT);
  const isSpare = ({ url, path: name }: CopyRecord['files'][number]): boolean => {
    const ownName = url && decodePath(url).slice(prefix.length);
    return (
      ownName !== undefined && own.has(ownName) && !loaded.has(ownName) && !urls.has(url ?? '') && !isIncluded(name)
    );
  };
  const spare = copy.files.filter(isSpare).map((file) => file.path);
  const used = copy.files.filter((file) => file.url && !isSpare(file)).map((file) => file.path);
  const pages = copy.pageUrls.map((url) => decodePath(url.replace(/[?#].*/s, '').replace(/(^|\/)$/, '$1index.html')));
  const unseen = findUnseen({ used, pages }, spare, bodies);
  const kept = new Set(unseen);
  const leftOut = new Set(spare.filter((name) => !kept.has(name)));

  for (const name of [...bodies.keys()]) {
    if (
      leftOut.has(name) ||
      name.startsWith(ON_DEMAND) ||
      (name.startsWith(UNEDITED) && leftOut.has(name.slice(UNEDITED.length)))
    ) {
      bodies.delete(name);
    }
  }
  for (const [name, shorten] of [
    [RUNTIME_PATH, runtimeWithout],
    [EMBEDDED_PATH, embeddedWithout],
  ] as const) {
    const body = bodies.get(name);
    if (body && leftOut.size > 0) bodies.set(name, shorten(body, leftOut));
  }
  return { files: bodies, unseen, leftOut: [...leftOut] };
}
