import path from 'node:path';
import { openArchive, openUndamagedArchive, type Archive } from '../../archive/open.js';
import type { Trust } from '../../archive/review/keys.js';
import type { RenderContext } from '../../browser/render.js';
import { isHttp } from '../../formats/references/urls.js';
import { isCapture } from '../../input/deliveries/delivery.js';
import { identify } from '../../input/deliveries/identify.js';
import { locationOptionsOf } from '../../input/files/base-url.js';
import { isOwnArchive } from '../../input/files/own-output.js';
import type { Notes } from '../../report/html/parts.js';
import { conditionReport } from '../../report/html/report.js';
import { withScratch, type Scratch } from '../../util/scratch.js';
import { compareWithArchive, compareWithLive, type LiveComparison } from '../../verify/against.js';
import { recheck } from '../../verify/drift.js';
import { judgeCopies, RENDERS_OF_A_PAGE } from '../../verify/judge.js';
import type { Ledger } from '../../verify/ledger/ledger.js';
import { writePictures } from '../../verify/pictures.js';
import { checkReview, withDecisions } from '../../verify/review.js';
import { addEngine, tryArchiveInFirefox } from '../../verify/second-engine.js';
import { allOf, type Judgements } from '../../verify/verdict.js';
import { checksumOf } from '../collection/resuming.js';
import { thumbnailFor, type Entry } from '../collection/run.js';
import { planOf, timeoutOf, wantsFirefox } from '../options.js';
import type { OutputGuard } from '../outputs/guard.js';
import { withGuardedPiece, type GuardedBrowsers } from '../outputs/inputs.js';
import { Progress } from '../progress.js';
import { saveReport } from '../reporting.js';
import { summariseJudgements, type ArchiveResult } from '../results.js';
import { examine } from '../workbench.js';
import { enterInLedger } from './ledger-entry.js';
import type { VerifyOptions } from './options.js';

export interface ArchiveTask {
  name: string;
  /** The files for its condition report, and the conservator's text for it. */
  report?: { html?: string; pdf?: string; notes?: Notes };
  trust?: Trust;
  ledger?: Ledger;
  wantsThumbnail: boolean;
}

/** `piece` may be another archive. Today's work is captured as the snapshot was, from the same start page. */
async function compareWithPiece(
  context: RenderContext,
  archive: Archive,
  piece: string,
  bench: { scratch: Scratch; guard: OutputGuard },
  options: VerifyOptions,
): Promise<LiveComparison> {
  if (await isOwnArchive(piece)) {
    return compareWithArchive(context, archive, await openUndamagedArchive(piece, bench.scratch), path.basename(piece));
  }
  const { work, scope } = archive.record;
  const format = isHttp(piece.toLowerCase()) ? undefined : (await identify(piece)).format;
  const holdsPages = format !== 'page' && format !== 'token';
  const onDisk = work.kind === 'url' || !format ? {} : locationOptionsOf(work);
  const before: typeof onDisk =
    isCapture(format) || (format && isCapture(work.delivery?.format) && work.delivery.within)
      ? { entry: work.entry }
      : onDisk;
  const entry = options.entry ?? (holdsPages ? before.entry : before.entry?.replace(/^[^?#]*/, ''));
  const base = options.base ?? before.base;
  return withGuardedPiece(piece, { ...options, entry, base }, bench, async (opened) => {
    // The holdout visit adds files to a snapshot. Without it here, they would seem to have gone.
    const plan = planOf(scope, { holdout: archive.format > 1 });
    const capture = await examine(context, opened, plan, options);
    return compareWithLive(context, archive, opened, capture);
  });
}

export function verifyArchive(
  { chrome, firefox, guard }: GuardedBrowsers,
  { name, report = {}, ledger, trust, wantsThumbnail }: ArchiveTask,
  options: VerifyOptions,
): Promise<Entry> {
  return withScratch(async (scratch) => {
    const { checksumsOnly = false, against } = options;
    const hasReport = Boolean(report.html ?? report.pdf);
    const progress = new Progress(
      {
        checking: true,
        copying: !checksumsOnly,
        firefox: wantsFirefox(options),
        comparing: against,
        reporting: hasReport,
      },
      options,
    );
    const { record, ...opened } = await progress.during('checking', () =>
      chrome.readyingTabs(checksumsOnly ? 0 : RENDERS_OF_A_PAGE, () =>
        openArchive(name, scratch, { extract: !checksumsOnly || wantsThumbnail || hasReport }),
      ),
    );
    const checksums = { ok: opened.problems.length === 0, files: opened.files.size, problems: opened.problems };
    // Reading the zip a second time is put off until something needs its checksum.
    let hashing: Promise<string | undefined> | undefined;
    const checksum = (): Promise<string | undefined> => (hashing ??= checksumOf(name));
    const entered = async (result: ArchiveResult, browser?: string): Promise<ArchiveResult> =>
      ledger
        ? enterInLedger(ledger, { result, record, files: opened.files, browser, sha512: await checksum() })
        : result;
    if (!record) return { result: await entered({ archive: name, passed: false, checksums }) };

    const archive = { ...opened, record };
    const context = {
      browser: chrome,
      conditions: record.conditions,
      timeout: timeoutOf(options),
      onScreenshot: options.onScreenshot,
    };
    const review = await checkReview({ name, record, checksum }, trust);
    const replay = async (): Promise<Judgements> =>
      withDecisions(await judgeCopies(context, archive, (tested) => recheck(context, archive, tested)), record, review);
    const judgements = checksumsOnly ? undefined : await progress.during('copying', replay);
    const second = wantsFirefox(options)
      ? await progress.during('firefox', () => tryArchiveInFirefox(context, firefox, archive))
      : undefined;
    if (second && judgements) addEngine(judgements.judgement.verdict, second);
    const live =
      against === undefined
        ? undefined
        : await progress.during('comparing', () =>
            compareWithPiece(context, archive, against, { scratch, guard }, { ...options, onProgress: undefined }),
          );
    await writePictures([...(judgements ? allOf(judgements) : []), ...(live ? [live] : [])], options.diffs);

    const browser = judgements && (await chrome.version());
    const { passed: copiesPass = true, ...verdict } = judgements
      ? summariseJudgements(record, judgements, second?.result)
      : {};
    const passed = copiesPass && checksums.ok && !review?.problem && !live?.changes.hasChanged;
    const result = await entered(
      {
        archive: name,
        passed,
        checksums,
        ...verdict,
        review,
        against: live?.changes,
        work: record.work,
        findings: record.findings,
      },
      browser,
    );
    if (hasReport) {
      const check = { date: new Date().toISOString(), browser, checksums: opened.problems, standing: result.ledger };
      const identity = { name: path.basename(path.resolve(name)), sha512: await checksum() };
      const subject = {
        ...archive,
        ...judgements,
        archive: identity,
        check,
        review,
        firefox: second,
        live,
        notes: report.notes,
      };
      await progress.during('reporting', () => saveReport(context, guard, report, () => conditionReport(subject)));
    }
    return { result, thumbnail: wantsThumbnail && checksums.ok ? thumbnailFor(record, archive.files) : undefined };
  });
}
