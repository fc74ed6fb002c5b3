import path from 'node:path';
import { readBody, type Body } from '../util/body.js';
import { uniqueBy } from '../util/collections.js';
import { PreserveError } from '../util/errors.js';
import type { Scratch } from '../util/scratch.js';
import { checkBag, checkPayload, type ChecksumProblem } from './bag/check.js';
import { filesUnder, findWrappers, notAnArchive } from './bag/locate.js';
import type { Files } from './examination.js';
import { checkFormat1Payload, filesToRead } from './format-1/check-payload.js';
import { readRecord } from './migrate.js';
import { PATHS } from './paths.js';
import { FORMAT, type StoredRecord } from './record.js';
import { unpack, type Container } from './unpack.js';

export interface Archive {
  /** The bag's files with their checksums, on disk under `folder`. */
  files: Files;
  folder: string;
  /** Always in the current format. */
  record: StoredRecord;
  /** The format that it was written in. */
  format: number;
  problems: ChecksumProblem[];
}

export interface OpenedArchive extends Omit<Archive, 'record'> {
  /** Absent if it is missing or corrupt, which `problems` then shows. */
  record?: StoredRecord;
}

export function parseJson(body: Body | undefined): unknown {
  try {
    return body && JSON.parse(readBody(body).toString());
  } catch {
    return undefined;
  }
}

/** The format that a parsed record states. Throws for one that this version cannot read. */
export function formatOf(archive: string, json: unknown): number {
  const stated = (json as { format?: unknown } | null | undefined)?.format;
  const format = typeof stated === 'number' ? stated : FORMAT;
  if (format > FORMAT) {
    throw new PreserveError(
      `${archive} is in the newer archive format ${format}; this version reads up to format ${FORMAT}.`,
      'Install a newer version of netart-preserve.',
    );
  }
  return format;
}

/** Checks the bag, each bag that encloses it, and the zip's CRCs. */
async function checkContainer({ all, top, corrupt }: Container): Promise<ChecksumProblem[]> {
  const inBag = (name: string): string =>
    name.startsWith(top) ? name.slice(top.length) : path.posix.relative(`/${top}`, `/${name}`);
  const inBags = [top, ...findWrappers([...all.keys()], top)].map(async (prefix) =>
    (await checkBag(filesUnder(all, prefix))).map((found) => ({ ...found, path: inBag(prefix + found.path) })),
  );
  const inZip = corrupt.map((name): ChecksumProblem => ({ path: inBag(name), problem: 'malformed' }));
  return [...(await Promise.all(inBags)).flat(), ...inZip];
}

/** Several checks may report one file. The first is kept. */
function oncePerFile(problems: readonly ChecksumProblem[]): ChecksumProblem[] {
  return uniqueBy(problems, (problem) => problem.path);
}

/**
 * Unpacks an archive, checks its checksums and reads its record. Damage is part of the result; a file that is not an
 * archive is an error.
 */
export async function openArchive(
  archive: string,
  scratch: Scratch,
  options = { extract: true },
): Promise<OpenedArchive> {
  const container = await unpack(archive, scratch, {
    ...options,
    alsoExtract: (record) => filesToRead(parseJson(record)),
  });
  const files = filesUnder(container.all, container.top);
  const json = parseJson(files.get(PATHS.record));
  const format = formatOf(archive, json);
  const opened = { files, folder: container.folder, format };
  const problems = await checkContainer(container);
  const parsed = readRecord(json, format);
  if (parsed.success) {
    const record = parsed.data;
    const inPayload =
      format === 1
        ? await checkFormat1Payload(record, files)
        : checkPayload(files, new Map(Object.entries(record.checksums)));
    return { ...opened, record, problems: oncePerFile([...problems, ...inPayload]) };
  }
  if (problems.some((problem) => problem.path === PATHS.record)) return { ...opened, problems: oncePerFile(problems) };
  if (!files.has(PATHS.record)) throw notAnArchive(archive);
  const place = parsed.error.issues[0]?.path.join('.') || 'its top';
  throw new PreserveError(
    `${archive} is not a netart-preserve archive: ${PATHS.record} is not valid at ${place}.`,
    'Check that it is the right file.',
  );
}

/** Like `openArchive`, but throws on damage. For commands that pass the archive's content on. */
export async function openUndamagedArchive(
  archive: string,
  scratch: Scratch,
  options = { extract: true },
): Promise<Archive> {
  const { record, problems, ...unpacked } = await openArchive(archive, scratch, options);
  const [first] = problems;
  if (record && !first) return { ...unpacked, problems, record };
  throw new PreserveError(
    `${archive} is damaged: ${first?.path} is ${first?.problem}.`,
    'Run "netart-preserve verify" for the full list, and use another copy of the archive.',
  );
}
