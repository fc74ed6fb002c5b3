/** Which files `fix` may edit, and how they name each other. */
import path from 'node:path';
import type { Capture, Resource, TextFile } from '../../capture/capture.js';
import { splitFragment } from '../../formats/references/urls.js';
import { isUnder, LOCAL_ROOT } from '../../input/files/work-files.js';
import { isSuccess } from '../../input/source.js';

/** The URL of the work's folder. */
export function rootOf({ work }: Pick<Capture, 'work'>): string {
  return work.base ?? LOCAL_ROOT;
}

/** A file of the work's folder, apart from installed packages, which the next install would overwrite. */
export function isArtists({ resources }: Pick<Capture, 'resources'>, { url }: Pick<TextFile, 'url'>): boolean {
  const answer = resources.get(url)?.answer;
  if (!answer || !isSuccess(answer) || answer.from.kind !== 'file') return false;
  return !/(^|\/)(node_modules|bower_components)\//.test(answer.from.name);
}

export function isOutside(capture: Pick<Capture, 'work'>, url: string): boolean {
  return /^https?:/.test(url) && !url.startsWith(LOCAL_ROOT) && !isUnder(rootOf(capture), url);
}

/** The files that the work asked other hosts for, and got. */
export function loadedFromOutside(capture: Pick<Capture, 'work' | 'resources'>): Resource[] {
  return [...capture.resources.values()].filter(
    ({ url, requested, answer }) => requested && isOutside(capture, url) && isSuccess(answer),
  );
}

/** The address of `target` as a file at `base` writes it. A module's must begin with a dot. */
export function relativeAddress(base: string, target: string, { isSpecifier = false } = {}): string {
  const [address, fragment] = splitFragment(target);
  const relative = path.posix.relative(new URL('.', base).pathname, new URL(address).pathname);
  return (isSpecifier && !relative.startsWith('../') ? './' : '') + relative + fragment;
}
