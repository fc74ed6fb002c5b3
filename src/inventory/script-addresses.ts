/** The addresses that a work's scripts write out, whole or in part. Those in its own folder are kept in any case. */
import type { Capture } from '../capture/capture.js';
import { isOwn } from '../capture/lookups.js';
import { isOwnScript, ownScripts } from '../capture/own-scripts.js';
import { FILE_NAME } from '../formats/file-names.js';
import { uniqueBy } from '../lists.js';
import { builtStrings, VARIABLE } from '../references/built-strings.js';
import { PageScripts } from '../references/page-scripts.js';
import { isHttp, parseUrl, withoutQuery } from '../references/urls.js';

/** The fixed parts of an address, with a variable between each two: `['tile', '.png']` for `'tile' + n + '.png'`. */
export type Pattern = string[];

export interface ScriptAddresses {
  /** Whole addresses of outside files. */
  files: string[];
  /** Whole addresses of outside pages. */
  pages: string[];
  /** Of outside files. Each begins with an absolute address, and one that ends with a variable takes any file name. */
  patterns: Pattern[];
  /** Of files in the work's folder, with or without variables. */
  ownPatterns: Pattern[];
}

type Material = Pick<Capture, 'work' | 'texts'>;

/** An address in the markup that a script writes: `<img src="tiles/` … `.png">`. */
const IN_MARKUP = /(?:\b(?:src|href|data|poster|background)=["']?|url\(["']?)([^"'\s>)]+)/g;
/** What a template leaves open: `{name}`, `/:name` or `%s`. `%d0` is an escaped byte. */
const PLACEHOLDERS = /(\$?\{+\w+\}+|(?<=\/):[a-z]\w*|%s|%(0\d)?d(?![\da-fA-F])|\0)+/g;
const READS_OWN_ADDRESS = /\bcurrentScript\b|\bimport\.meta\.url\b/;

/** Whether an address is in a folder or package, all of whose files are archived. */
export function isKeptAnyway({ work }: Pick<Capture, 'work'>, url: string): boolean {
  return (work.kind === 'folder' || work.kind === 'zip') && isOwn({ work }, url);
}

function patternsIn(text: string): Pattern[] {
  const whole = text.replace(PLACEHOLDERS, VARIABLE);
  const found = /[\s<(]/.test(whole) ? Array.from(whole.matchAll(IN_MARKUP), ([, address = '']) => address) : [whole];
  return found.map((address) => withoutQuery(address).split(VARIABLE));
}

/** It ends as a file does, or it is a folder followed by a variable. */
function isOfFile(parts: Pattern): boolean {
  const isInFolder = parts.at(-1) === '' && /.\/$/.test(parts[0] ?? '') && parts.at(-2)?.endsWith('/') === true;
  return isInFolder || FILE_NAME.test(parts.at(-1) ?? '');
}

function absolute([first = '', ...rest]: Pattern, base: string): Pattern[] {
  // The mark keeps a half-written name from being taken for a folder or a host.
  const url = (first || rest.length > 0) && !/^\.\w+$/.test(first) ? parseUrl(`${first}~`, base) : undefined;
  return url && isHttp(url.href) && url.pathname.endsWith('~') ? [[url.href.slice(0, -1), ...rest]] : [];
}

/** By a work's texts, since parsing takes long. */
const parsed = new WeakMap<object, { scripts: number; written: Pattern[] }>();

/** A relative address is read from the start page, and from each script that holds it and reads its own address. */
export function findScriptAddresses(material: Material): ScriptAddresses {
  const [scripts, known] = [ownScripts(material), parsed.get(material.texts)];
  const written =
    known?.scripts === scripts.length ? known.written : builtStrings(new PageScripts(scripts)).flatMap(patternsIn);
  parsed.set(material.texts, { scripts: scripts.length, written });
  const readers = [...material.texts.values()].filter((file) => READS_OWN_ADDRESS.test(file.text) && isOwnScript(file));
  const resolve = (patterns: readonly Pattern[]): Pattern[] => {
    const resolved = patterns.flatMap((parts) => {
      const holders = readers.filter(({ text }) => parts.every((part) => text.includes(part)));
      return [material.work.entry, ...holders.map(({ url }) => url)].flatMap((base) => absolute(parts, base));
    });
    return uniqueBy(resolved, (parts) => parts.join(VARIABLE));
  };
  const isOutside = ([start = '']: Pattern): boolean => !isKeptAnyway(material, start);
  const wholeOutside = (patterns: readonly Pattern[]): string[] =>
    patterns.filter((parts) => parts.length === 1 && isOutside(parts)).flat();
  const ofFiles = resolve(written.filter(isOfFile));
  return {
    files: wholeOutside(ofFiles),
    pages: wholeOutside(resolve(written.filter((parts) => /\.html?$/i.test(parts.at(-1) ?? '')))),
    patterns: ofFiles.filter((parts) => parts.length > 1 && isOutside(parts)),
    ownPatterns: ofFiles.filter((parts) => !isOutside(parts)),
  };
}
