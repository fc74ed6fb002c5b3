/** The step of `vendor` that tries the copies, before the archive that tells of it is written. */
import { dropUnusedPictures, type Contents } from '../archive/contents.js';
import { draftOf } from '../archive/draft.js';
import { recordFinding, recordPage } from '../archive/examination.js';
import { PATHS } from '../archive/paths.js';
import type { PageRecord } from '../archive/record.js';
import type { RenderContext } from '../browser/render.js';
import { controlAndRemeasure } from '../examine/harm.js';
import type { CopyUnderTest } from '../replay/copies.js';
import { judge, judgeCopies } from '../replay/judge.js';
import { diskRestrictions, reasonsToNeedServer } from '../replay/needs-server.js';
import { addEngine, tryArchiveInFirefox, type EngineComparison } from '../replay/second-engine.js';
import { tryCopy } from '../replay/try-copy.js';
import type { Judgements } from '../replay/verdict.js';
import type { Stage } from '../restore/restore.js';
import { runRulesForArchive } from '../rules/findings.js';
import { wantsFirefox } from './options.js';
import type { VendorOptions } from './vendor-options.js';
import type { Workbench } from './workbench.js';

export interface Gathered extends Contents {
  /** What the playable copy was made from, and the restored one. */
  stages: { original: Stage; restored?: Stage };
}

/**
 * Two replays that equal the baseline prove that the original repeats, so its controls are run only for a page whose
 * replay does not. What they find goes into the record.
 */
function steadier(
  context: RenderContext,
  { record, files }: Gathered,
  { source, capture }: Stage,
  { folder, pages, findings }: CopyUnderTest,
  options: VendorOptions,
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

/** What is found to need a server goes into the record, and later checks rely on that. */
export async function prove(
  context: RenderContext,
  { firefox, scratch }: Workbench,
  gathered: Gathered,
  options: VendorOptions,
): Promise<Judgements & { firefox?: EngineComparison }> {
  const draft = await draftOf(gathered, scratch);
  const { original, restored = original } = gathered.stages;
  const judgements = await judgeCopies(context, draft, async (tested) => {
    const stage = tested.folder === PATHS.play ? original : restored;
    const trials = await tryCopy(context, draft, tested, steadier(context, gathered, stage, tested, options));
    const restrictions = diskRestrictions(stage.capture);
    tested.copy.needsServer.push(...reasonsToNeedServer([...trials.replays, ...trials.visits], restrictions));
    return judge(draft, tested, trials);
  });
  if (!wantsFirefox(options)) return judgements;
  const second = await tryArchiveInFirefox(context, firefox, draft);
  addEngine(judgements.judgement.verdict, second);
  return { ...judgements, firefox: second };
}
