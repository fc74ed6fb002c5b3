/** Finds the files that a work may load although no visit saw it do so, since exploring does not reach everything. */
import path from 'node:path';
import { isPage, typeOfName } from '../../formats/media-type.js';
import { encodePath } from '../../formats/references/urls.js';
import { decodeText } from '../../formats/text.js';
import { readBody } from '../../util/body.js';
import { escapeRegExp } from '../../util/words.js';
import type { Files } from '../examination.js';

const MAY_NAME_FILES = /^(text\/(?!markdown)|application\/(json|javascript|xml)|.*\+(xml|json))/;
const LARGEST_TEXT = 2 ** 25;
/** Where a string, an attribute's value or a part of a template begins or ends. */
const STRING_EDGE = /["'`}]|\$\{/;
const LONGEST_TAIL = 200;

function textsOf(names: readonly string[], bodies: Files): string[] {
  return names.flatMap((name) => {
    const [body, type = ''] = [bodies.get(name), typeOfName(name)];
    return body && body.size <= LARGEST_TEXT && (isPage(type) || MAY_NAME_FILES.test(type))
      ? decodeText(readBody(body), 'js').text
      : [];
  });
}

/** The last folder of a path that is cut short, and what follows it. */
function tailOf(text: string): string {
  const word =
    text
      .slice(-LONGEST_TAIL)
      .split(/[\s=(]/)
      .at(-1) ?? '';
  return word.split('/').slice(-2).join('/');
}

/** A path and the folders that it lies in. */
function lineageOf(name: string): string[] {
  return name.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));
}

/** Where a script may cut a path's last part short to add a computed one: anywhere after a folder, or before a number. */
function tailsOf(name: string): string[] {
  const { dir, base, name: stem } = path.posix.parse(name);
  const tails = dir === '' ? [] : Array.from(base, (_, index) => tailOf(`${dir}/${base.slice(0, index)}`));
  const [, beforeNumber] = /^(\D{2,})\d/.exec(stem) ?? [];
  return beforeNumber ? [...tails, tailOf(beforeNumber)] : tails;
}

/**
 * Whether the texts have a file's name, or its parts as in `'stock/photo_' + n + '.jpg'` and `id + '.svg'`. The same
 * must hold for each of its folders that is not among `known`.
 */
function namedIn(texts: readonly string[], known: ReadonlySet<string>): (name: string) => boolean {
  const strings = texts.flatMap((text) => text.split(STRING_EDGE));
  const tails = new Set(strings.map(tailOf));
  const extensions = new Set(strings.map((text) => /^[\w-]{0,40}(\.\w+)/.exec(text)?.[1]));
  const loneExtensions = new Set(strings.map((text) => /^\.\w+/.exec(text)?.[0]));
  const isBegun = (name: string): boolean => tailsOf(name).some((tail) => tails.has(tail));
  const isWritten = (part: string): boolean => {
    const pattern = RegExp(String.raw`(?<![\w-])(${escapeRegExp(part)}|${escapeRegExp(encodePath(part))})`, 'i');
    return texts.some((text) => pattern.test(text));
  };
  const isFolderNamed = (folder: string): boolean => {
    const base = path.posix.basename(folder);
    return known.has(folder) || isBegun(folder) || tails.has(base) || isWritten(`${base}/`);
  };
  return (name) => {
    const { base, name: stem, ext } = path.posix.parse(name);
    const folders = lineageOf(name).slice(0, -1);
    const isBuilt =
      (extensions.has(ext) && [name, ...folders].some(isBegun)) || (loneExtensions.has(ext) && tails.has(stem));
    return (isBuilt || isWritten(base)) && folders.every(isFolderNamed);
  };
}

/** The folder and the extension, which the files of a numbered series share. */
function seriesOf(name: string): string {
  return `${path.posix.dirname(name)}/${path.posix.extname(name)}`;
}

/**
 * Those of `others` that a kept text names, and each whole series of which one file was loaded under a name that no text
 * accounts for. `pages` are those of `used` that were opened directly.
 */
export function findUnseen(
  { used, pages }: Record<'used' | 'pages', readonly string[]>,
  others: readonly string[],
  bodies: Files,
): string[] {
  const texts = textsOf(used, bodies);
  const known = new Set(used.flatMap(lineageOf));
  let isNamed = namedIn(texts, known);
  const computed = new Set(used.filter((name) => !pages.includes(name) && !isNamed(name)).map(seriesOf));
  const rest = new Set(others);
  for (;;) {
    const found = [...rest].filter((name) => computed.has(seriesOf(name)) || isNamed(name));
    for (const name of found) rest.delete(name);
    const fresh = textsOf(found, bodies);
    if (fresh.length === 0) return others.filter((name) => !rest.has(name));
    texts.push(...fresh);
    isNamed = namedIn(texts, known);
  }
}
