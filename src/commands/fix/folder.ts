/** Writes the fixed folder: all of the input as it is, with the changed and the new files over it. */
import { chmod, cp, lstat, mkdir, readdir, realpath, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { gatherOriginals } from '../../archive/contents.js';
import type { Capture } from '../../capture/capture.js';
import { isGzip } from '../../formats/gzip.js';
import { decodePath } from '../../formats/percent-encoding.js';
import { isWithin, PortableNames } from '../../formats/portable-names.js';
import { localUrl } from '../../input/files/base-url.js';
import type { Piece } from '../../input/piece.js';
import { isSuccess } from '../../input/source.js';
import { rootOf } from '../../repair/fix/artists-files.js';
import { VENDOR_FOLDER, type VendoredFile } from '../../repair/fix/vendor-folder.js';
import type { Restoration, Stage } from '../../repair/restore.js';
import { readBody, streamBody } from '../../util/body.js';
import { uniqueBy } from '../../util/collections.js';
import { withoutCredentials } from '../../util/credentials.js';
import { PreserveError } from '../../util/errors.js';
import { printable } from '../../util/words.js';

function listOfSources(vendored: readonly VendoredFile[]): string {
  const rows = vendored.map(({ name, version = '', licence = 'not stated in the file', url }) => {
    const cells = [name.slice(VENDOR_FOLDER.length), version, licence, withoutCredentials(url)];
    return `| ${cells.map((cell) => printable(cell).replace(/[|<]/g, '\\$&')).join(' | ')} |\n`;
  });
  const lead = 'Copies of the files that this work took from other hosts. Check each licence before you publish them.';
  return `# Sources\n\n${lead}\n\n| File | Version | Licence | From |\n| --- | --- | --- | --- |\n${rows.join('')}`;
}

/** The new content of each file by its name. Of the `planned` files, those of a dropped change are left out. */
export async function changedFiles(
  original: Stage,
  { source, capture }: Restoration,
  planned: readonly VendoredFile[],
  opened: Piece,
): Promise<{ files: Map<string, Buffer>; vendored: VendoredFile[] }> {
  const [files, root] = [new Map<string, Buffer>(), rootOf(capture)];
  const urls = [
    ...original.capture.texts.keys(),
    ...capture.resources.keys(),
    ...planned.map(({ name }) => localUrl(name, root)),
  ];
  for (const url of new Set(urls.filter((each) => each.startsWith(root)))) {
    const [was, is] = await Promise.all([original.source({ url, role: 'data' }), source({ url, role: 'data' })]);
    if (!isSuccess(is) || (isSuccess(was) && was.body.sha512 === is.body.sha512)) continue;
    const name =
      is.from.kind === 'file' ? is.from.name : decodePath(new URL(url).pathname.slice(new URL(root).pathname.length));
    const bytes = readBody(is.body);
    files.set(name, isSuccess(was) && isGzip(readBody(was.body)) && !isGzip(bytes) ? gzipSync(bytes) : bytes);
  }
  const vendored = uniqueBy(planned.toReversed(), ({ name }) => name)
    .filter(({ name }) => files.has(name))
    .reverse();
  if (vendored.length > 0) {
    const names = new PortableNames();
    for (const name of (await opened.files?.list())?.names ?? []) names.claim(name);
    files.set(names.claim(`${VENDOR_FOLDER}SOURCES.md`), Buffer.from(listOfSources(vendored)));
  }
  return { files, vendored };
}

/** A link in the copy may lead back into the input, so nothing is written through one. */
async function clearPlace(folder: string, name: string): Promise<string> {
  let parent = await realpath(folder);
  for (const part of name.split('/').slice(0, -1)) {
    await mkdir(path.join(parent, part), { recursive: true });
    parent = await realpath(path.join(parent, part));
    if (isWithin(await realpath(folder), parent)) continue;
    throw new PreserveError(
      `${name} lies behind a link that leads out of the new folder.`,
      'Replace that link by a copy of its folder.',
    );
  }
  const file = path.join(parent, path.posix.basename(name));
  await rm(file, { force: true });
  return file;
}

/** Originals are often kept read-only, and the copy is for working in. Links are not followed. */
async function makeWritable(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const file = path.join(folder, name);
    const stats = await lstat(file);
    if (!stats.isSymbolicLink()) await chmod(file, stats.mode | 0o200);
    if (stats.isDirectory()) await makeWritable(file);
  }
}

/** Of a folder everything is copied, hidden files too. Of a zip, what an archive would keep; of a page, what it uses. */
export async function writeFixed(
  folder: string,
  { piece, opened, capture }: { piece: string; opened: Piece; capture: Capture },
  changed: ReadonlyMap<string, Buffer>,
): Promise<void> {
  if ((await stat(piece)).isDirectory() && !opened.delivery) {
    await cp(await realpath(piece), folder, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
    await makeWritable(folder);
  } else {
    const { files } = await gatherOriginals(capture, opened.files);
    for (const { name, body } of files) await writeFile(await clearPlace(folder, name), streamBody(body));
  }
  for (const [name, bytes] of changed) await writeFile(await clearPlace(folder, name), bytes);
}
