/** The log entry for one repair. */
import { isDeepStrictEqual } from 'node:util';
import type { Capture, PageCapture, Trial } from '../capture/capture.js';
import { looksAlike } from '../capture/compare/alike.js';
import { measureTrial } from '../capture/examine/trials.js';
import { fileNameOf } from '../capture/lookups.js';
import { logEdits, type LoggedEdit } from '../copy/copy.js';
import type { Change, Repair } from './repair.js';

export interface Intervention {
  repair: string;
  reason: string;
  /** `invisible`: no pixel changed. `visible`: the picture changed, and the conservator should judge it. */
  outcome: 'invisible' | 'visible' | 'withdrawn';
  /** Why it was withdrawn. */
  note?: string;
  /** The screenshots before and after that differ most. */
  pictures?: Pick<Trial, 'share' | 'before' | 'after'>;
  withoutScripts: boolean;
  edits: (LoggedEdit & { file: string })[];
}

export function counterpartOf({ url, play }: PageCapture, { pages }: Capture): PageCapture | undefined {
  return pages.find((page) => page.url === url && page.play?.date === play?.date);
}

/** How a page's screenshots differ in another capture. */
export function changeOf(page: PageCapture, after: Capture): Trial | undefined {
  return measureTrial('repair', page, counterpartOf(page, after)?.screenshots ?? [])[0];
}

/** Whether `after` has a script error that none of `earlier` had. */
export function hasNewErrors(after: Capture, earlier: readonly Capture[]): boolean {
  const messagesOf = ({ pages }: Capture): string[] =>
    pages.flatMap(({ errors }) => errors.map(({ message }) => message));
  const known = new Set(earlier.flatMap(messagesOf));
  return messagesOf(after).some((message) => !known.has(message));
}

function withoutScripts({ pages }: Capture): Trial[] {
  return pages.flatMap(({ trials }) => trials.filter(({ kind }) => kind === 'scripts'));
}

function differsOnlyInSmoothing(before: Capture, after: Capture): boolean {
  return before.pages.every((page) =>
    page.screenshots.every(({ png }, index) => {
      const other = counterpartOf(page, after)?.screenshots[index];
      return other !== undefined && looksAlike(png, other.png);
    }),
  );
}

/** Why a repair that must be invisible has to be withdrawn, if it does. */
function objectionTo(
  repair: Repair,
  before: Capture,
  after: Capture,
  change: Trial | undefined,
  throws: boolean,
): string | undefined {
  if ([...before.pages, ...after.pages].some(({ unverifiable }) => unverifiable)) {
    return 'The work does not repeat, so it could not be proved invisible.';
  }
  const hasSameSteps = before.pages.every((page) =>
    isDeepStrictEqual(page.replayScript, counterpartOf(page, after)?.replayScript),
  );
  const looksSame = change?.share === 0 || (repair.mayChangeSmoothing && differsOnlyInSmoothing(before, after));
  if (!looksSame || !hasSameSteps || throws) return 'It changed the work, which it must not.';
  const [was, is] = [withoutScripts(before), withoutScripts(after)];
  const helps = was.some(({ share }, index) => (is[index]?.share ?? 0) < share);
  return repair.showsWithoutScripts && !helps
    ? 'It did not bring the picture back.'
    : repair.objection?.(before, after);
}

function logOf({ id: reason }: Repair, change: Change, before: Capture): Intervention['edits'] {
  if ('bytes' in change) return [{ file: fileNameOf(before, change.url), line: 1, reason, ...change.summary }];
  const edits = logEdits(
    change.file,
    change.edits.map((edit) => ({ ...edit, reason })),
  );
  return edits.map((edit) => ({ file: fileNameOf(before, change.file.url), ...edit }));
}

export function assess(
  repair: Repair,
  changes: Change[],
  before: Capture,
  after: Capture,
  { judgesErrors }: { judgesErrors: boolean },
): Intervention {
  const [change] = before.pages.flatMap((page) => changeOf(page, after) ?? []).sort((a, b) => b.share - a.share);
  const note = repair.isInvisible
    ? objectionTo(repair, before, after, change, judgesErrors && hasNewErrors(after, [before]))
    : undefined;
  const [[was], [is]] = [withoutScripts(before), withoutScripts(after)];
  const isScriptless = repair.showsWithoutScripts === true && !note && was !== undefined && is !== undefined;
  return {
    repair: repair.id,
    reason: repair.reason,
    outcome: note ? 'withdrawn' : change?.share === 0 ? 'invisible' : 'visible',
    note,
    pictures: isScriptless ? { share: was.share - is.share, before: was.after, after: is.after } : change,
    withoutScripts: isScriptless,
    edits: changes.flatMap((each) => logOf(repair, each, before)),
  };
}
