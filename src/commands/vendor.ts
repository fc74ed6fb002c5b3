import path from 'node:path';
import { arrangeContents, gatherOriginals, type Contents } from '../archive/contents.js';
import { inherit } from '../archive/as-piece.js';
import { keepDelivery } from '../archive/delivery.js';
import { recordExamination } from '../archive/examination.js';
import { openArchive, type Archive } from '../archive/open.js';
import { PATHS } from '../archive/paths.js';
import type { Description } from '../archive/record.js';
import { addRestoration, adoptNewResources } from '../archive/restored.js';
import { writeArchive, type Outcome } from '../archive/write.js';
import type { RenderContext } from '../browser/render.js';
import type { Capture } from '../capture/capture.js';
import type { PlayedPiece } from '../capture/work.js';
import { flush, writeAtomically } from '../content/atomic-write.js';
import type { Scratch } from '../content/scratch.js';
import { PreserveError } from '../errors.js';
import { OutputGuard } from '../outputs/guard.js';
import { makeCopy, type Copy } from '../playable/copy.js';
import { writePictures } from '../replay/pictures.js';
import type { EngineComparison } from '../replay/second-engine.js';
import { RENDERS_OF_A_PAGE } from '../replay/try-copy.js';
import { allOf, digestDifferences, isPass, type Judgements } from '../replay/verdict.js';
import { conditionReport } from '../report/html/report.js';
import { headline } from '../report/sentences.js';
import { runRulesForArchive } from '../rules/findings.js';
import { examine, contextOf } from './examine.js';
import { inputsOf, withGuardedPiece } from './inputs.js';
import { checkNumber, planOf, wantsFirefox, type CaptureOptions, type EngineOptions } from './options.js';
import { prove, type Gathered } from './proving.js';
import { readNotes, saveReport, type ReportOptions } from './reporting.js';
import type { Restorer } from './restoring.js';
import { summarise, summariseJudgements, type VendorResult } from './results.js';
import { withWorkbench, type Workbench } from './workbench.js';

export interface VendorOptions extends CaptureOptions, EngineOptions, ReportOptions, Description {
  /** The zip to write. */
  out: string;
  /** Replace it if it exists. */
  force?: boolean;
  /** A folder for the pictures of any difference. Default: a new temporary folder. */
  diffs?: string;
  /** Add a second copy with repairs: all that the work needs, or only those listed. */
  restore?: boolean | readonly string[];
  /** For the restored copy: font files, by the family that the work asks for. */
  fonts?: Readonly<Record<string, string>>;
  /** Add a silent film of the start page, of so many seconds. Default 15. */
  video?: boolean | number;
}

const [FILM_SECONDS, LONGEST_FILM] = [15, 600];

function filmLengthOf({ video = false }: VendorOptions): number | undefined {
  if (typeof video === 'boolean') return video ? FILM_SECONDS : undefined;
  return checkNumber('--video', video, 1, LONGEST_FILM, { whole: false });
}

/** Adds a film of the original to the archive. */
async function addFilm(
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

async function restorerFor(options: VendorOptions): Promise<Restorer | undefined> {
  return options.restore || options.fonts ? (await import('./restoring.js')).prepareRestorer(options) : undefined;
}

async function gather(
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
  const restoration = await restorer?.(context, piece, examined);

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

async function writeAndReadBack(
  zip: string,
  name: string,
  contents: Contents,
  outcome: Outcome,
  scratch: Scratch,
): Promise<void> {
  await writeArchive(zip, name, contents, outcome);
  const [{ record, problems }] = await Promise.all([openArchive(zip, scratch, { extract: false }), flush(zip)]);
  if (record && problems.length === 0) return;
  throw new PreserveError(
    `${problems[0]?.path} did not read back as it was written.`,
    "Make sure that nothing changes the work's files while it is archived, and try again.",
  );
}

function outcomeOf(
  contents: Contents,
  { judgement, restored, firefox }: Judgements & { firefox?: EngineComparison },
): Outcome {
  const validations: Outcome['validations'] = [
    { folder: PATHS.play, passed: isPass(judgement.verdict), summary: headline(judgement.verdict) },
  ];
  if (restored) {
    validations.push({
      folder: PATHS.restored,
      passed: isPass(restored.verdict),
      summary: `The restored copy is ${restored.verdict.health}.`,
    });
  }
  return { report: conditionReport({ ...contents, judgement, restored, firefox }), validations };
}

/** Fails on an option that would otherwise fail only after long work. */
export async function checkVendorOptions(options: VendorOptions): Promise<void> {
  planOf(options);
  filmLengthOf(options);
  wantsFirefox(options);
  await Promise.all([restorerFor(options), readNotes(options)]);
}

/** Archives a piece that is open. `earlier` is the archive that the new one adds to. */
export async function archivePiece(
  bench: Workbench,
  piece: PlayedPiece,
  options: VendorOptions,
  earlier?: Archive,
): Promise<{ result: VendorResult; contents: Contents }> {
  const { out, onProgress } = options;
  const context = contextOf(bench.chrome, options);
  if (wantsFirefox(options)) bench.firefox.warmUp();
  const filmLength = filmLengthOf(options);
  const contents = await bench.chrome.readyingTabs(RENDERS_OF_A_PAGE, () =>
    gather(context, piece, bench.scratch, options),
  );
  if (earlier) inherit(contents, earlier);
  const { record } = contents;
  onProgress?.(filmLength ? 'Trying the copy offline, and filming' : 'Trying the copy offline');
  const [proof] = await Promise.all([
    prove(context, bench, contents, options),
    filmLength && addFilm(context, contents, filmLength, bench.scratch),
  ]);
  record.differedAs = digestDifferences(allOf(proof).map(({ verdict }) => verdict));
  onProgress?.('Writing the archive');
  const outcome = outcomeOf(contents, proof);
  await writeAtomically(out, (zip) => writeAndReadBack(zip, path.parse(out).name, contents, outcome, bench.scratch));
  await saveReport(context, { pdf: options.pdf }, () => outcome.report);
  await writePictures(allOf(proof), options.diffs);
  const summary = {
    ...summarise(record),
    ...summariseJudgements(record, proof, proof.firefox?.result),
    leftOut: record.leftOut,
    video: record.video,
  };
  return { result: { command: 'vendor', archive: path.resolve(out), ...summary }, contents };
}

export async function vendorOn(
  bench: Workbench & { guard: OutputGuard },
  piece: string,
  options: VendorOptions,
): Promise<{ result: VendorResult; contents: Contents }> {
  await checkVendorOptions(options);
  return withGuardedPiece(piece, options, bench, (opened) => archivePiece(bench, opened, options));
}

export async function claimVendorOutputs(piece: string, options: VendorOptions): Promise<OutputGuard> {
  const guard = await OutputGuard.over(inputsOf(piece, options));
  for (const file of [options.out, options.pdf]) await guard.claim(file, options);
  await guard.claimFolder(options.diffs);
  return guard;
}

/** Captures a work, packs it with all that it loads, replays the zip offline and compares it with the original. */
export async function vendor(piece = '.', options: VendorOptions): Promise<VendorResult> {
  const guard = await claimVendorOutputs(piece, options);
  return withWorkbench(options, async (bench) => (await vendorOn({ ...bench, guard }, piece, options)).result);
}
