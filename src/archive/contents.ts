import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import type { Capture } from '../capture/capture.js';
import { isOwn } from '../capture/lookups.js';
import type { Copy } from '../copy/copy.js';
import { decodePath } from '../formats/percent-encoding.js';
import { pathOfUrl, PortableNames } from '../formats/portable-names.js';
import { reasonToWithhold } from '../input/files/secret-files.js';
import { isServerSetting, type LeftOut, type WorkFile, type WorkFiles } from '../input/files/work-files.js';
import { isReply, isSuccess, type Answer } from '../input/source.js';
import type { Body } from '../util/body.js';
import { uniqueBy } from '../util/collections.js';
import { isoDateOf } from '../util/file-io.js';
import type { Files } from './examination.js';
import { PATHS } from './paths.js';
import { FORMAT, type ArchiveRecord, type CopyRecord, type Examination } from './record.js';

export interface Originals {
  files: WorkFile[];
  leftOut: LeftOut[];
}

/** An archive's record, and the files that it describes. */
export interface Contents {
  record: ArchiveRecord;
  files: Files;
}

/** Adds the file's modification date, from the folder or, for a single page, from the disk. */
async function withDate(file: WorkFile, capture: Capture, folder: WorkFiles | undefined): Promise<WorkFile> {
  if (folder) return { ...file, modified: (await folder.find(file.name))?.modified };
  const stats = capture.work.kind === 'file' && 'file' in file.body ? await stat(file.body.file) : undefined;
  return { ...file, modified: stats && isoDateOf(stats.mtime) };
}

/** The work's own files: those that it used and, if `folder` is given, all others in it. */
export async function gatherOriginals(capture: Capture, folder: WorkFiles | undefined): Promise<Originals> {
  const used = [...capture.resources.values()].flatMap(({ answer }) => {
    return isSuccess(answer) && answer.from.kind === 'file' ? [{ name: answer.from.name, body: answer.body }] : [];
  });
  const { names = [], leftOut = [], settings = [] } = (await folder?.list()) ?? {};
  const listed = await Promise.all(names.map(async (name) => (await folder?.find(name)) ?? []));
  const dated = await Promise.all(used.map((file) => withDate(file, capture, folder)));
  const usedNames = new Set(used.map(({ name }) => name));
  const unused = [...listed.flat(), ...settings].filter(({ name }) => !usedNames.has(name));
  const files = uniqueBy(dated, ({ name }) => name);
  const withheld: LeftOut[] = [];
  for (const file of unused) {
    const reason = reasonToWithhold(file);
    if (reason) withheld.push({ name: file.name, reason });
    else files.push(file);
  }
  return { files: files.sort((a, b) => (a.name < b.name ? -1 : 1)), leftOut: [...leftOut, ...withheld] };
}

/** Adds the conservator's notes, and the pictures that they name. */
export function keepNotes({ record, files }: Contents, notes: { body: Body; pictures: Files }): void {
  const names = new PortableNames();
  files.set((record.notes = PATHS.notes), notes.body);
  for (const [href, body] of notes.pictures) {
    const path = PATHS.notePictures + names.claim(decodePath(href).replace(/.*[\\/]/, ''));
    files.set(path, body);
    (record.notePictures ??= []).push({ href, path });
  }
}

export function addCopy({ files: copied, pageUrls, needsServer }: Copy, folder: string, files: Files): CopyRecord {
  for (const { path, body } of copied) files.set(folder + path, body);
  return {
    pageUrls,
    files: copied.map(({ path, url, edits, query }) => ({ path, url, edits, query })),
    needsServer: [...needsServer],
  };
}

/** Assigns each collected file its path in the archive, and builds the record. */
export function arrangeContents(
  capture: Capture,
  examination: Examination,
  pictures: Files,
  originals: Originals,
  copy: Copy,
): Contents {
  const files: Files = new Map(pictures);
  const [own, external] = [new PortableNames(), new PortableNames()];
  const kept = originals.files.map(({ name, body, modified }) => {
    const path = PATHS.original + (isServerSetting(name) ? own.claimHidden(name) : own.claim(name));
    files.set(path, body);
    return { name, path, size: body.size, sha512: body.sha512, modified };
  });
  const pathsByName = new Map(kept.map(({ name, path }) => [name, path]));
  const place = (url: string, answer: Answer | undefined): string | undefined => {
    if (!answer || !isReply(answer) || (!isSuccess(answer) && answer.body.size === 0)) return undefined;
    if (answer.from.kind === 'file') return pathsByName.get(answer.from.name);
    // A server's error page is kept as evidence, but is not one of the work's files.
    const isOriginal = isOwn(capture, url) && isSuccess(answer);
    const path = isOriginal
      ? PATHS.original + own.claim(pathOfUrl(url, { withHost: false }))
      : PATHS.external + external.claim(pathOfUrl(url, { withHost: true }));
    files.set(path, answer.body);
    return path;
  };
  const resources = examination.resources.map((resource) => {
    const { url, response, variants } = resource;
    const captured = capture.resources.get(url);
    return {
      ...resource,
      response: response && { ...response, path: place(url, captured?.answer) },
      variants: variants?.map((variant, index) => ({ ...variant, path: place(url, captured?.variants?.[index]) })),
    };
  });
  const play = addCopy(copy, PATHS.play, files);
  return {
    files,
    record: {
      format: FORMAT,
      id: randomUUID(),
      ...examination,
      resources,
      files: kept,
      leftOut: originals.leftOut,
      play,
    },
  };
}
