/**
 * The files that a work's data names outright. If `https://a.example/set/list.json` holds `img/moth.svg`, a script may
 * mean that from the list's own address or from the page's. Each is a reading of the list. A reading of which the work
 * has asked for a file is the right one, and its other files belong to the work as well.
 */
import type { Capture } from '../capture/capture.js';
import { oncePer } from '../memo.js';
import { isHttp, parseUrl, withoutFragment, withoutQuery } from '../references/urls.js';
import { isSuccess, type Reply } from '../source/source.js';
import { ANY_FILE_NAME, FILE_NAME } from './file-names.js';
import { rowsInData, textOfData } from './rows.js';

export interface ListedFiles {
  /** Of the readings that the work is seen to use. */
  used: string[];
  /** Of both readings of each other list. */
  unused: string[];
}

const LARGEST_LIST = 2 ** 22;

const namesIn = oncePer((reply: Reply): string[] => {
  const text = textOfData(reply, LARGEST_LIST);
  // Most large data is numbers, and need not be parsed.
  if (!ANY_FILE_NAME.test(text)) return [];
  const values = rowsInData(text).flatMap((row) => [...row.values()]);
  return [...new Set(values.filter((value) => FILE_NAME.test(withoutQuery(value)) && !/[<>{}\n]/.test(value)))];
});

function readFrom(base: string, names: readonly string[]): string[] {
  return names.flatMap((name) => withoutFragment(parseUrl(name, base)?.href ?? '')).filter(isHttp);
}

export function findListedFiles(
  { work, resources }: Pick<Capture, 'work' | 'resources'>,
  isKeptAnyway: (url: string) => boolean,
): ListedFiles {
  const isAskedFor = (url: string): boolean => {
    const resource = resources.get(url);
    return resource?.requested === true && isSuccess(resource.answer);
  };
  const lists = [...resources.values()].map(({ url, answer, roles }): ListedFiles => {
    const names = isSuccess(answer) && roles.includes('data') ? namesIn(answer) : [];
    const readings = [url, work.entry].map((base) => readFrom(base, names));
    const used = readings.filter((urls) => urls.some(isAskedFor)).flat();
    return { used, unused: used.length > 0 ? [] : readings.flat() };
  });
  const all = (kind: keyof ListedFiles): string[] =>
    lists.flatMap((list) => list[kind]).filter((url) => !isKeptAnyway(url));
  return { used: all('used'), unused: all('unused') };
}
