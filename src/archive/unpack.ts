import { lstat, mkdir, readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import { bodyOf, bodyOfFile, digest, saveBody, type Body } from '../content/body.js';
import { isSystemClutter } from '../content/portable-names.js';
import type { Scratch } from '../content/scratch.js';
import { refuse, withZip, type ZipEntry } from '../content/zip-reader.js';
import { codeOf, describeFileError, PreserveError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Files } from './examination.js';
import { PATHS } from './paths.js';

/** An archive's files, each measured and on disk under `folder`. */
export interface Unpacked {
  folder: string;
  files: Files;
}

const FILES_AT_ONCE = 8;

export function notAnArchive(archive: string): PreserveError {
  return new PreserveError(
    `${archive} is not a netart-preserve archive: it has no ${PATHS.record}.`,
    'To make an archive of a work, use "netart-preserve vendor".',
  );
}

function refuseLink(archive: string, name: string): never {
  refuse(archive, `"${name}" is a link or a special file`);
}

/** Zipping again may add or drop a top folder. */
function findTop(archive: string, names: readonly string[]): string {
  const tops = names.flatMap((name) => {
    const mark = [PATHS.record, PATHS.declaration].find((path) => `/${name}`.endsWith(`/${path}`));
    return mark ? [name.slice(0, -mark.length)] : [];
  });
  const [top] = tops.sort((a, b) => a.length - b.length);
  if (top === undefined) throw notAnArchive(archive);
  return top;
}

/** macOS spells accents apart. A file beside the bag keeps a name that no manifest can list. */
function pathInBag(name: string, top: string): string {
  return (name.startsWith(top) ? name.slice(top.length) : `../${name}`).normalize();
}

function isNeededToCheck(name: string): boolean {
  return name === PATHS.record || !name.startsWith(PATHS.payload);
}

async function extract(archive: string, entry: ZipEntry, target: string, isKept: boolean): Promise<Body> {
  try {
    if (!isKept) return { ...(await digest(await entry.open())), file: target };
    await mkdir(path.dirname(target), { recursive: true });
    return await saveBody(await entry.open(), target);
  } catch (error) {
    const code = codeOf(error);
    // An entry that cannot be inflated is a damaged file, which the checksums will report.
    if (!code || code.startsWith('Z_')) return bodyOf('');
    if (code === 'EEXIST' || code === 'ENOTDIR') refuse(archive, `it holds "${entry.name}" twice`);
    throw new PreserveError(
      `Cannot unpack ${archive}: ${describeFileError(error)}.`,
      'Make room in the temporary folder, or set TMPDIR to another.',
    );
  }
}

function unpackZip(archive: string, scratch: Scratch, extractsAll: boolean): Promise<Unpacked> {
  return withZip(archive, async (all) => {
    for (const { name, isLink } of all) if (isLink) refuseLink(archive, name);
    const entries = all.filter(({ name }) => !isSystemClutter(name));
    const top = findTop(
      archive,
      entries.map(({ name }) => name),
    );
    const folder = scratch.freshPath();
    const limit = pLimit(FILES_AT_ONCE);
    const results = await Promise.allSettled(
      entries.map(async (entry) => {
        const name = pathInBag(entry.name, top);
        const target = entry.name.startsWith(top) ? path.join(folder, name) : scratch.freshPath();
        return [
          name,
          await limit(() => extract(archive, entry, target, extractsAll || isNeededToCheck(name))),
        ] as const;
      }),
    );
    const files: Files = new Map();
    for (const result of results) {
      if (result.status === 'rejected') throw result.reason;
      if (files.has(result.value[0])) refuse(archive, `it holds "${result.value[0]}" twice`);
      files.set(...result.value);
    }
    return { folder, files };
  });
}

/** The bag that a folder is, or that is all that the folder holds. */
async function findBagFolder(folder: string): Promise<string | undefined> {
  for (const mark of [PATHS.declaration, PATHS.record]) {
    if (await lstat(path.join(folder, mark)).catch(() => false)) return folder;
  }
  const [only, another] = (await readdir(folder, { withFileTypes: true })).filter(({ name }) => !isSystemClutter(name));
  return only?.isDirectory() && !another ? findBagFolder(path.join(folder, only.name)) : undefined;
}

async function readFolder(archive: string): Promise<Unpacked> {
  const folder = await findBagFolder(await realpath(archive));
  if (!folder) throw notAnArchive(archive);
  const names: string[] = [];
  for (const pending = ['']; pending.length > 0;) {
    const parent = pending.pop() ?? '';
    for (const entry of await readdir(path.join(folder, parent), { withFileTypes: true })) {
      const name = path.posix.join(parent, entry.name);
      if (isSystemClutter(name)) continue;
      if (!entry.isFile() && !entry.isDirectory()) refuseLink(archive, name);
      (entry.isFile() ? names : pending).push(name);
    }
    if (names.length > LIMITS.archiveFiles) {
      throw new PreserveError(`${archive} holds more files than an archive can.`, 'Check that it is the right folder.');
    }
  }
  const read = async (name: string): Promise<[string, Body]> => [
    pathInBag(name, ''),
    await bodyOfFile(path.join(folder, name)),
  ];
  return { folder, files: new Map(await pLimit(FILES_AT_ONCE).map(names, read)) };
}

/** Reads every byte of a zip or of its unpacked folder. Without `extract`, a zip's payload is only measured. */
export async function unpack(archive: string, scratch: Scratch, options: { extract: boolean }): Promise<Unpacked> {
  try {
    return await ((await stat(archive)).isDirectory()
      ? readFolder(archive)
      : unpackZip(archive, scratch, options.extract));
  } catch (error) {
    if (!codeOf(error)) throw error;
    throw new PreserveError(
      `Cannot open ${archive}: ${describeFileError(error)}.`,
      "Name an archive's zip, or its unpacked folder.",
    );
  }
}
