/** The steps of `vendor` that collect all that goes into an archive. */
import { arrangeContents, gatherOriginals } from '../archive/contents.js';
import { keepDelivery } from '../archive/delivery.js';
import { recordExamination } from '../archive/examination.js';
import { PATHS } from '../archive/paths.js';
import { addRestoration, adoptNewResources } from '../archive/restored.js';
import type { RenderContext } from '../browser/render.js';
import type { Capture } from '../capture/capture.js';
import { measureHarm } from '../examine/harm.js';
import type { PlayedPiece } from '../examine/work.js';
import { makeCopy, type Copy } from '../playable/copy.js';
import { runRulesForArchive } from '../rules/findings.js';
import type { Scratch } from '../storage/scratch.js';
import { examine } from './examine.js';
import { planOf } from './options.js';
import type { Gathered } from './proving.js';
import { readNotes } from './reporting.js';
import type { Restorer } from './restoring.js';
import type { VendorOptions } from './vendor-options.js';

/** Adds a film of the original to the archive. */
export async function addFilm(
  context: RenderContext,
  { record, files, stages }: Gathered,
  seconds: number,
  scratch: Scratch,
): Promise<void> {
  const { source, capture } = stages.original;
  const [page] = capture.pages;
  const film = page && (await (await import('../film/film.js')).filmPage(context, { source, page }, seconds, scratch));
  if (!film) return;
  files.set(PATHS.video, film.body);
  record.video = { path: PATHS.video, seconds: film.seconds };
}

export async function restorerFor(options: VendorOptions): Promise<Restorer | undefined> {
  return options.restore || options.fonts ? (await import('./restoring.js')).prepareRestorer(options) : undefined;
}

export async function gather(
  context: RenderContext,
  piece: PlayedPiece,
  scratch: Scratch,
  options: VendorOptions,
): Promise<Gathered> {
  const restorer = await restorerFor(options);
  const notes = await readNotes(options);
  // A folder that is too large is refused before anything slow is done.
  await piece.files?.list();
  const examined = await examine(context, piece, planOf(options, { stranger: true }), options);
  const restoring = restorer?.(context, piece, examined);
  // Restoring runs the controls of the pages that it changes.
  const [restoration] = await Promise.all([
    restoring,
    options.quick || measureHarm(context, examined, piece.source, () => restoring),
  ]);

  options.onProgress?.('Making the playable copy');
  const capture = restoration ? await adoptNewResources(examined, restoration.capture, piece.source) : examined;
  const originals = await gatherOriginals(capture, piece.files);
  const { examination, pictures } = recordExamination(capture, runRulesForArchive(examined, options.ignore), options);
  const copyOf = (each: Capture): Copy => makeCopy(each, originals.files, scratch);
  const contents = arrangeContents(capture, examination, pictures, originals, copyOf(capture));
  keepDelivery(contents, piece.delivery);
  if (notes) contents.files.set((contents.record.notes = PATHS.notes), notes.body);
  if (restoration) {
    addRestoration(
      contents,
      restoration,
      runRulesForArchive(restoration.capture, options.ignore),
      copyOf(restoration.capture),
    );
  }
  return { ...contents, stages: { original: { source: piece.source, capture: examined }, restored: restoration } };
}
