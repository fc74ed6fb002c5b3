import path from 'node:path';
import { arrangeContents, gatherOriginals, type Contents } from '../archive/contents.js';
import { recordExamination } from '../archive/examination.js';
import { openArchive, type Archive } from '../archive/open.js';
import { PATHS } from '../archive/paths.js';
import { writeArchive, type Outcome } from '../archive/write.js';
import type { Stage } from '../browser/render.js';
import { checkWritable, writeAtomically } from '../content/atomic-write.js';
import type { Scratch } from '../content/scratch.js';
import { PreserveError } from '../errors.js';
import { makeCopy } from '../playable/copy.js';
import { judge } from '../replay/judge.js';
import { writePictures } from '../replay/pictures.js';
import { playSubject, reasonsToNeedServer, replayCopy } from '../replay/replay.js';
import { isPass, type Judgement } from '../replay/verdict.js';
import { conditionReport } from '../report/html/report.js';
import { headline } from '../report/sentences.js';
import { runRules } from '../rules/findings.js';
import { withPiece, type Piece } from '../source/piece.js';
import { examine, stageOf } from './examine.js';
import { pieceOptionsOf, planOf, type CaptureOptions } from './options.js';
import { summarise, type VendorResult } from './results.js';
import { withWorkbench, type Workbench } from './workbench.js';

export interface VendorOptions extends CaptureOptions {
  /** The zip to write. */
  out: string;
  /** Replace it if it exists. */
  force?: boolean;
  /** A folder for the pictures of any difference. Default: a new temporary folder. */
  diffs?: string;
}

async function gather(stage: Stage, piece: Piece, scratch: Scratch, options: VendorOptions): Promise<Contents> {
  // A folder that is too large is refused before anything slow is done.
  await piece.files?.list();
  const capture = await examine(stage, piece, planOf(options, { control: true }), options);
  options.onProgress?.('Making the playable copy');
  const originals = await gatherOriginals(capture, piece.files);
  const { examination, pictures } = recordExamination(capture, runRules(capture, options.ignore));
  return arrangeContents(capture, examination, pictures, originals, makeCopy(capture, originals.files, scratch));
}

async function writeAndReadBack(
  zip: string,
  name: string,
  contents: Contents,
  scratch: Scratch,
  outcome?: Outcome,
): Promise<Archive> {
  await writeArchive(zip, name, contents, outcome);
  const {
    record,
    problems: [problem],
    ...unpacked
  } = await openArchive(zip, scratch, { extract: !outcome });
  if (record && !problem) return { ...unpacked, record };
  throw new PreserveError(
    `${problem?.path} did not read back as it was written.`,
    "Make sure that nothing changes the work's files while it is archived, and try again.",
  );
}

async function judgeDraft(stage: Stage, draft: Archive, { record }: Contents): Promise<Judgement> {
  const replays = await replayCopy(stage, draft, playSubject(draft.record));
  record.play.needsServer.push(...reasonsToNeedServer(replays));
  return judge(draft, playSubject(record), replays);
}

export function vendorOn(
  { browser, scratch }: Workbench,
  piece: string,
  options: VendorOptions,
): Promise<VendorResult> {
  const { out, onProgress } = options;
  const stage = stageOf(browser, options);
  const { name } = path.parse(out);
  return withPiece(piece, pieceOptionsOf(options), scratch, async (opened) => {
    const contents = await gather(stage, opened, scratch, options);
    const { record, files } = contents;

    // The archive tells of its own replay, so it is written twice: to be replayed, and with the outcome.
    // Both are checked against the same checksums.
    const judgement = await writeAtomically(out, async (zip) => {
      onProgress?.('Replaying the archive offline');
      const judged = await judgeDraft(stage, await writeAndReadBack(zip, name, contents, scratch), contents);
      onProgress?.('Writing the archive');
      const validations = [{ folder: PATHS.play, passed: isPass(judged.verdict), summary: headline(judged.verdict) }];
      await writeAndReadBack(zip, name, contents, scratch, {
        report: conditionReport({ record, files, judgement: judged }),
        validations,
      });
      return judged;
    });
    await writePictures([judgement], options.diffs);
    const { verdict } = judgement;
    return {
      command: 'vendor',
      passed: isPass(verdict),
      archive: path.resolve(out),
      ...verdict,
      ...summarise(record),
      leftOut: record.leftOut,
    };
  });
}

/** Captures a work, packs it with all that it loads, replays the zip offline and compares it with the original. */
export async function vendor(piece = '.', options: VendorOptions): Promise<VendorResult> {
  await checkWritable(options.out, { replace: options.force ?? false, input: piece });
  return withWorkbench(options, (bench) => vendorOn(bench, piece, options));
}
