import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { PreserveError } from '../errors.js';
import { encodePath } from '../references/urls.js';
import { bodyOfFile } from '../storage/body.js';
import { decodePath } from '../text/percent.js';
import { fileReply } from './file-reply.js';
import { hostFolders, namesWithQuery } from './saved-names.js';
import type { Source } from './source.js';
import { reasonToHide } from './work-files.js';

/** The addresses of the files that a mirror has in and below the folder `url`. */
export async function savedUnder(mirror: string, url: string): Promise<string[]> {
  const places = hostFolders(url).map((host) => host + decodePath(new URL(url).pathname));
  const lists = places.map(async (place) => {
    const root = path.join(mirror, place);
    const entries = reasonToHide(place)
      ? []
      : await readdir(root, { recursive: true, withFileTypes: true }).catch(() => []);
    return entries
      .filter((entry) => !entry.isDirectory())
      .map(({ parentPath, name }) => path.relative(root, path.join(parentPath, name)).replaceAll(path.sep, '/'));
  });
  return (await Promise.all(lists))
    .flat()
    .sort()
    .flatMap((name) => (reasonToHide(name) ? [] : url + encodePath(name)));
}

/** Answers from the conservator's folder of saved files, and passes the rest to `next`. */
export async function mirrorSource(folder: string, next: Source): Promise<Source> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
    throw new PreserveError(
      `The mirror ${folder} is not a folder.`,
      'Name a folder that holds HOST/PATH for each file.',
    );
  }
  return async (request) => {
    const { pathname, search } = new URL(request.url);
    const file = decodePath(pathname).replace(/\/$/, '/index.html');
    const places = hostFolders(request.url).map((host) => host + file);
    for (const name of places.flatMap((place) => [...namesWithQuery(place, search.slice(1)), place])) {
      const saved = path.join(folder, name);
      if (reasonToHide(name) || !(await stat(saved).catch(() => undefined))?.isFile()) continue;
      return fileReply(file, await bodyOfFile(saved), request.role, { kind: 'mirror', name });
    }
    return next(request);
  };
}
