import { isDeepStrictEqual } from 'node:util';
import type { Capture, Trial } from '../capture/capture.js';
import { fileNameOf } from '../capture/lookups.js';
import { measureTrial } from '../capture/trials.js';
import { logEdits, type LoggedEdit } from '../playable/copy.js';
import { remembering, type Source } from '../source/source.js';
import { withChanges } from './overlay.js';
import type { Change, Repair, SuppliedFont } from './repair.js';

export interface Intervention {
  repair: string;
  reason: string;
  /** `invisible`: no pixel changed. `visible`: the picture changed, which is for the conservator to judge. */
  outcome: 'invisible' | 'visible' | 'withdrawn';
  /** Why it was withdrawn. */
  note?: string;
  /** The frames, before and after, that differ most. */
  pictures?: Pick<Trial, 'share' | 'before' | 'after'>;
  withoutScripts: boolean;
  edits: (LoggedEdit & { file: string })[];
}

export interface Restoration {
  /** Of the work with its repairs. */
  capture: Capture;
  interventions: Intervention[];
}

export interface RestorePlan {
  repairs: readonly Repair[];
  fonts: readonly SuppliedFont[];
  /** Examines the work as `source` gives it. */
  examine(source: Source, repair: Repair): Promise<Capture>;
}

function largestChange(before: Capture, after: Capture): Trial | undefined {
  const changes = before.pages.flatMap((page) =>
    measureTrial('chance', page, after.pages.find(({ url }) => url === page.url)?.frames ?? []),
  );
  return changes.sort((a, b) => b.share - a.share)[0];
}

function withoutScripts({ pages }: Capture): Trial[] {
  return pages.flatMap(({ trials }) => trials.filter(({ kind }) => kind === 'scripts'));
}

/** Why an invisible repair cannot stand. */
function objectionTo(repair: Repair, before: Capture, after: Capture, change: Trial | undefined): string | undefined {
  const scores = ({ pages }: Capture): unknown =>
    pages.map(({ score, errors }) => [score, errors.map(({ message }) => message)]);
  if ([...before.pages, ...after.pages].some(({ unverifiable }) => unverifiable)) {
    return 'The work does not repeat, so it could not be proved invisible.';
  }
  if (change?.share !== 0 || !isDeepStrictEqual(scores(before), scores(after))) {
    return 'It changed the work, which it must not.';
  }
  const [was, is] = [withoutScripts(before), withoutScripts(after)];
  const helps = was.some(({ share }, index) => (is[index]?.share ?? 0) < share);
  return repair.showsWithoutScripts && !helps ? 'It did not bring the picture back.' : undefined;
}

function assess(repair: Repair, changes: Change[], before: Capture, after: Capture): Intervention {
  const change = largestChange(before, after);
  const note = repair.isInvisible ? objectionTo(repair, before, after, change) : undefined;
  const [[was], [is]] = [withoutScripts(before), withoutScripts(after)];
  const isScriptless = repair.showsWithoutScripts === true && !note && was !== undefined && is !== undefined;
  return {
    repair: repair.id,
    reason: repair.reason,
    outcome: note ? 'withdrawn' : change?.share === 0 ? 'invisible' : 'visible',
    note,
    pictures: isScriptless ? { share: was.share - is.share, before: was.after, after: is.after } : change,
    withoutScripts: isScriptless,
    edits: changes.flatMap(({ file, edits }) => {
      return logEdits(
        file,
        edits.map((edit) => ({ ...edit, reason: repair.id })),
      ).map((edit) => ({ file: fileNameOf(before, file.url), ...edit }));
    }),
  };
}

/**
 * Makes one repair at a time, and examines the work again after each: that gives each its own pictures, and one
 * mended fault often uncovers the next.
 */
export async function restore(original: Capture, source: Source, plan: RestorePlan): Promise<Restoration> {
  const interventions: Intervention[] = [];
  const untried = new Set(plan.repairs);
  let capture = original;
  const findNext = async (): Promise<[Repair, Change[]] | undefined> => {
    for (const repair of untried) {
      const changes = await repair.plan(capture, plan.fonts);
      if (changes.length > 0) return [repair, changes];
    }
    return undefined;
  };
  for (let next = await findNext(); next; next = await findNext()) {
    const [repair, changes] = next;
    untried.delete(repair);
    const repaired = remembering(withChanges(source, changes));
    const after = await plan.examine(repaired, repair);
    const intervention = assess(repair, changes, capture, after);
    interventions.push(intervention);
    if (intervention.outcome !== 'withdrawn') [capture, source] = [after, repaired];
  }
  return { capture, interventions };
}
