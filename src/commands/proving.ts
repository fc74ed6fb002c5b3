/** The step of `vendor` that tries a copy, before the archive that tells of it is written. */
import { dropUnusedPictures, type Contents } from '../archive/contents.js';
import { draftOf } from '../archive/draft.js';
import { recordFinding, recordPage } from '../archive/examination.js';
import type { Archive } from '../archive/open.js';
import { PATHS } from '../archive/paths.js';
import type { PageRecord } from '../archive/record.js';
import type { RenderContext } from '../browser/render.js';
import { controlAndRemeasure } from '../examine/harm.js';
import type { CopyUnderTest } from '../replay/copies.js';
import { judge } from '../replay/judge.js';
import { diskRestrictions, reasonsToNeedServer } from '../replay/needs-server.js';
import { tryCopy, type Trials } from '../replay/try-copy.js';
import type { Judgement } from '../replay/verdict.js';
import type { Stage } from '../restore/restore.js';
import { runRulesForArchive } from '../rules/findings.js';
import type { Scratch } from '../storage/scratch.js';
import type { VendorOptions } from './vendor-options.js';

/** What the steps of one `vendor` share. */
export interface Vendoring {
  context: RenderContext;
  scratch: Scratch;
  options: VendorOptions;
}

/**
 * Two replays that equal the baseline prove that the original repeats, so its controls are run only for a page whose
 * replay does not. What they find goes into the record.
 */
function steadier(
  { context, options }: Vendoring,
  { record, files }: Contents,
  { source, capture }: Stage,
  { folder, pages, findings }: CopyUnderTest,
): (page: PageRecord) => Promise<void> {
  const begun = new Map<PageRecord, Promise<void>>();
  const steady = async (recorded: PageRecord): Promise<void> => {
    const index = pages.indexOf(recorded);
    const page = capture.pages[index];
    if (!page || page.isControlled) return;
    await controlAndRemeasure(context, capture, source, page);
    Object.assign(
      recorded,
      recordPage(page, folder === PATHS.play ? PATHS.baseline : PATHS.restoredBaseline, index, files),
    );
    findings.splice(
      0,
      Infinity,
      ...runRulesForArchive(capture, options.ignore).map((each) => recordFinding(each, files)),
    );
    dropUnusedPictures({ record, files });
  };
  return (page) => {
    if (!begun.has(page)) begun.set(page, steady(page));
    return begun.get(page) ?? Promise.resolve();
  };
}

export interface Proof {
  judgement: Judgement;
  trials: Trials;
  /** The copy is on disk in it. */
  draft: Archive;
}

/**
 * `stage` is what the copy was made from, and `known` the trials of a copy with the same bytes and baseline. What is found
 * to need a server goes into the record, and later checks rely on that.
 */
export async function prove(
  vendoring: Vendoring,
  contents: Contents,
  stage: Stage,
  tested: CopyUnderTest,
  known?: Trials,
): Promise<Proof> {
  const draft = await draftOf(contents, tested.folder, vendoring.scratch);
  const trials =
    known ?? (await tryCopy(vendoring.context, draft, tested, steadier(vendoring, contents, stage, tested)));
  const restrictions = diskRestrictions(stage.capture);
  tested.copy.needsServer.push(...reasonsToNeedServer([...trials.replays, ...trials.visits], restrictions));
  return { judgement: judge(draft, tested, trials), trials, draft };
}
