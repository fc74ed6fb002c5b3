/** Opens an archive as a piece, so that a new one can be made from it. */
import type { Resource } from '../capture/capture.js';
import type { PlayedPiece } from '../capture/examine/work.js';
import { isOwn } from '../capture/lookups.js';
import { knownFiles } from '../input/files/work-files.js';
import { cached, isReply, type Source } from '../input/source.js';
import type { Contents } from './contents.js';
import type { Archive } from './open.js';
import { storedAnswer, storedFiles, storedSource, storedVariants } from './stored-source.js';

function resourcesIn(archive: Archive): Resource[] {
  return archive.record.resources
    .filter(({ response }) => response)
    .map((resource) => {
      const { url, roles, requested, askedBy: sites, animated: isAnimated, refusal, variants } = resource;
      const answers = {
        answer: storedAnswer(archive, resource),
        variants: variants && storedVariants(archive, resource),
      };
      return { url, roles, requested, sites, isAnimated, refusal, ...answers };
    });
}

/** Serves the archive's files, and passes other requests to `outside`. */
export function pieceOf(archive: Archive, outside: Pick<PlayedPiece, 'source' | 'savedUnder'>): PlayedPiece {
  const { record } = archive;
  const { name, kind, entry, base, delivery } = record.work;
  const stored = storedSource(archive);
  const hasFolder = record.files.length > 0;
  const source: Source = async (request) => {
    const answer = await stored(request);
    return isReply(answer) || (hasFolder && isOwn(record, request.url)) ? answer : outside.source(request);
  };
  return {
    ...{ name, kind, entry, base, savedUnder: outside.savedUnder },
    source: cached(source),
    files: hasFolder ? knownFiles(storedFiles(archive), record.leftOut) : undefined,
    delivery: delivery && { format: delivery.format, name: delivery.name, within: delivery.within },
    inherited: resourcesIn(archive),
    plays: record.pages.flatMap(({ play, score: replayScript, errors }) =>
      play ? { ...play, replayScript, errors, serverCalls: [] } : [],
    ),
  };
}

/**
 * Copies into a new archive what only the earlier one has: the delivery, and its notes and film unless there are new
 * ones.
 */
export function inherit({ record, files }: Contents, { record: earlier, files: earlierFiles }: Archive): void {
  record.addsTo = { id: earlier.id, date: earlier.date };
  record.work.delivery = earlier.work.delivery;
  if (!record.notes) [record.notes, record.notePictures] = [earlier.notes, earlier.notePictures];
  if (earlier.supplied) record.supplied = [...earlier.supplied, ...(record.supplied ?? [])];
  record.video ??= earlier.video;
  const pictures = record.notePictures?.map(({ path }) => path) ?? [];
  for (const path of [earlier.work.delivery?.path, earlier.notes, ...pictures, earlier.video?.path]) {
    const body = earlierFiles.get(path ?? '');
    if (path && body && !files.has(path)) files.set(path, body);
  }
}
