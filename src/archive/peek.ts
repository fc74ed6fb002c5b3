/** Reads single files of an archive, for a quick look. Nothing is checked against its checksums. */
import { stat } from 'node:fs/promises';
import { withZip } from '../formats/zip-reader.js';
import { bodyOf, readBody } from '../util/body.js';
import { PreserveError } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { withScratch } from '../util/scratch.js';
import { findTop, notAnArchive } from './bag/locate.js';
import type { Files } from './examination.js';
import { readRecord } from './migrate.js';
import { formatOf, openArchive, parseJson } from './open.js';
import { PATHS } from './paths.js';
import type { StoredRecord } from './record.js';

/** Those of `paths` that the archive has, in memory. */
export async function peekFiles(archive: string, paths: readonly string[]): Promise<Files> {
  const found: Files = new Map();
  if ((await stat(archive).catch(() => undefined))?.isDirectory()) {
    const { files } = await withScratch((scratch) => openArchive(archive, scratch));
    for (const [path, body] of files) if (paths.includes(path)) found.set(path, bodyOf(readBody(body)));
    return found;
  }
  return withZip(archive, async (entries) => {
    const top = findTop(
      archive,
      entries.map(({ name }) => name),
    );
    const wanted = new Set(paths.map((path) => top + path));
    for (const entry of entries.filter(
      ({ name, size }) => wanted.has(name.normalize()) && size <= LIMITS.responseBytes * 4,
    )) {
      const bytes = await entry.readWhole().catch(() => undefined);
      if (bytes) found.set(entry.name.slice(top.length).normalize(), bodyOf(bytes));
    }
    return found;
  });
}

export async function peekRecord(archive: string): Promise<StoredRecord> {
  const body = (await peekFiles(archive, [PATHS.record])).get(PATHS.record);
  if (!body) throw notAnArchive(archive);
  const json = parseJson(body);
  const { data } = readRecord(json, formatOf(archive, json));
  if (data) return data;
  throw new PreserveError(`${archive} is damaged: its record cannot be read.`, 'Use another copy of the archive.');
}
