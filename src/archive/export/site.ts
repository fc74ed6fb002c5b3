/** Chooses the files of a copy that may go on a website, and removes every trace of the others from our own. */
import { EMBEDDED_PATH, RUNTIME_PATH, TOOL_FOLDER } from '../../formats/copy-names.js';
import { decodePath } from '../../formats/percent-encoding.js';
import { LOCAL_ROOT } from '../../input/files/work-files.js';
import { bodyOf, readBody, type Body } from '../../util/body.js';
import { PreserveError } from '../../util/errors.js';
import type { Files } from '../examination.js';
import type { Archive } from '../open.js';
import type { CopyRecord } from '../record.js';
import { findUnseen } from './unseen-files.js';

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
