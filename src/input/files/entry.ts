import path from 'node:path';
import { isPage, isXml, typeOfName } from '../../formats/media-type.js';
import { readRange, type Body } from '../../util/body.js';
import { PreserveError } from '../../util/errors.js';
import { list } from '../../util/words.js';
import { isContentsPage, startPagesAmong } from './start-pages.js';
import { INDEX_NAMES, type WorkFiles } from './work-files.js';

const CANDIDATES_SHOWN = 20;

export function isPageName(name: string): boolean {
  return isPage(typeOfName(name));
}

/** XML that names a style sheet, within its first 4 kB, is shown as a page too. */
export async function isShownAsPage(type: string | undefined, body: Body): Promise<boolean> {
  return isPage(type) || (isXml(type ?? '') && (await readRange(body, 0, 4096)).includes('<?xml-stylesheet'));
}

async function xmlPagesAmong(files: WorkFiles, names: readonly string[]): Promise<string[]> {
  const pages: string[] = [];
  for (const name of names.filter((each) => /\.xml$/i.test(each))) {
    const file = await files.find(name);
    if (file && (await isShownAsPage(typeOfName(name), file.body))) pages.push(name);
  }
  return pages;
}

/** Splits `a.html?edition=4#end` into the page and the rest, unless a file has that whole name. */
export async function splitEntry(files: WorkFiles, entry = ''): Promise<[page: string | undefined, suffix: string]> {
  const cut = (await files.find(entry)) ? -1 : entry.search(/[?#]/);
  return cut < 0 ? [entry || undefined, ''] : [entry.slice(0, cut) || undefined, entry.slice(cut)];
}

/** The names that `wanted` may mean: a page, or the index page of a folder. */
function namesFor(wanted = ''): string[] {
  const name = wanted.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
  return [name, ...INDEX_NAMES.map((index) => path.posix.join(name, index))];
}

/** The name of the work's start page. `piece` is the user's argument, for messages. */
export async function chooseEntry(files: WorkFiles, piece: string, wanted?: string): Promise<string> {
  for (const name of namesFor(wanted)) {
    const file = await files.find(name);
    if (!file || !(await isShownAsPage(typeOfName(file.name), file.body))) continue;
    if (wanted !== undefined || !(await isContentsPage(files, file.name))) return file.name;
  }
  const { names } = await files.list();
  const pages = names.some(isPageName) ? names.filter(isPageName) : await xmlPagesAmong(files, names);
  const unclear = (message: string, candidates: string[]): PreserveError =>
    new PreserveError(
      message,
      `Name the start page with --entry. The candidates are ${list(candidates, CANDIDATES_SHOWN)}.`,
      { candidates },
    );
  if (pages.length === 0) {
    throw new PreserveError(
      `${piece} holds no HTML or SVG page.`,
      'Name the folder that holds the work, or its start page.',
    );
  }
  if (wanted !== undefined) throw unclear(`${piece} has no page "${wanted}".`, pages);
  const candidates = await startPagesAmong(files, pages, names);
  const [entry, another] = candidates;
  if (entry !== undefined && another === undefined) return entry;
  throw unclear(`${piece} has several pages and no index page.`, candidates);
}
