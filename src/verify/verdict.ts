import * as z from 'zod/mini';
import { Box, Finding, Intervention, type ArchiveRecord } from '../archive/record.js';
import { changesPicture, isRestored } from '../archive/restored.js';
import { Reach } from '../archive/route-record.js';
import { PlaySummary } from '../capture/play-record.js';
import { shortHash } from '../util/short-hash.js';

export const Difference = z.object({
  /** The page, and how its copy was opened. */
  page: z.string(),
  way: z.enum(['server', 'double-click']),
  message: z.string(),
  /** It occurred on the holdout visit, with a different seed, date and screen from the baseline's. */
  stranger: z.optional(z.boolean()),
  /** For a difference in the picture: the screenshot's label, the number of pixels and their bounding box. */
  frame: z.optional(z.string()),
  pixels: z.optional(z.int()),
  box: z.optional(Box),
  /** The files to which the pictures were written. */
  pictures: z.optional(z.object({ baseline: z.string(), replay: z.string(), diff: z.string() })),
});

/** Something that the tool saw and cannot judge. It fails nothing. */
export const Question = z.pick(Finding, { rule: true, message: true, advice: true, location: true, steps: true });

export function questionsIn(findings: readonly Finding[]): z.infer<typeof Question>[] {
  return findings.flatMap((finding) => (finding.question ? Question.parse(finding) : []));
}

/** A finding's message, with the steps that reproduce it if there are any beyond opening the page. */
export function withSteps({ message, steps = [] }: Pick<Finding, 'message' | 'steps'>): string {
  return steps.length > 1 ? `${message} To meet it: ${steps.join('; ')}.` : message;
}

const Fidelity = z.enum(['identical', 'differs', 'unverifiable']);

export const Verdict = z.object({
  fidelity: Fidelity,
  /**
   * If the copy differs: the result for the unedited files at their original URLs, as `play --original` serves them.
   */
  unedited: z.optional(z.object({ fidelity: Fidelity, problems: z.array(z.string()) })),
  /** The recorded plays. Their steps are among those that were compared. */
  plays: z.optional(z.array(z.extend(PlaySummary, { repeats: z.boolean() }))),
  health: z.enum(['intact', 'damaged']),
  ...Reach.shape,
  framesCompared: z.int(),
  /** The number of routes that the holdout visit followed in the copy. */
  routesFollowed: z.int(),
  /** The largest fraction of a screenshot that was masked because the original is unstable there. */
  excludedShare: z.number(),
  differences: z.array(Difference),
  /** From `verify`, if it differs: the cause. */
  cause: z.optional(z.enum(['archive', 'copy', 'environment', 'unknown'])),
  /** From `verify`, if screenshots differed: what has changed about the browser, the system and the fonts. */
  drift: z.optional(z.array(z.string())),
  /** The number of screenshots that differ from the baseline only in anti-aliasing. */
  smoothedFrames: z.optional(z.int()),
  /** Why the fidelity cannot be judged. */
  unverifiable: z.array(z.string()),
  /** Why the work is damaged, without what a review has decided. */
  damage: z.array(z.string()),
  /** A review has decided all damage: as intended, or by accepting the restoration. */
  settled: z.optional(z.enum(['intended', 'restored'])),
  questions: z.array(Question),
  doubleClick: z.enum(['plays', 'needs-server', 'differs', 'unverifiable']),
  needsServer: z.array(z.string()),
  /** The browsers in which the copy was tried. `doubleClick` applies only to these. */
  browsers: z.array(z.string()),
});

/** The restored copy is compared with its own baseline and not with the original, so it is never called identical. */
export const RestoredVerdict = z.object({
  replay: z.enum(['matches', 'differs', 'unverifiable']),
  /** Whether any repair changed the picture. */
  changesPicture: z.boolean(),
  /** It has changed the picture or ended the damage, so reports, the film and the kiosk show it as the work. */
  standsForWork: z.boolean(),
  ...z.omit(Verdict, { fidelity: true }).shape,
  interventions: z.array(Intervention),
});

export type RestoredVerdict = z.infer<typeof RestoredVerdict>;
export type Difference = z.infer<typeof Difference>;
export type Verdict = z.infer<typeof Verdict>;

/** The two screenshots behind a difference, and the masked regions. */
export interface Evidence {
  baseline: Buffer;
  replay: Buffer;
  ignored: readonly z.infer<typeof Box>[];
}

export interface Judgement {
  verdict: Verdict;
  evidence: Map<Difference, Evidence>;
}

/** Whether no damage counts against it. */
export function isWhole({ health, settled }: Pick<Verdict, 'health' | 'settled'>): boolean {
  return health === 'intact' || settled !== undefined;
}

export function isPass(verdict: Verdict): boolean {
  return verdict.fidelity === 'identical' && isWhole(verdict) && !verdict.unreached.copyLacks;
}

export function restoredVerdict(record: ArchiveRecord, judgement: Judgement | undefined): RestoredVerdict | undefined {
  if (!record.restored || !judgement) return undefined;
  const { fidelity, ...rest } = judgement.verdict;
  return {
    replay: fidelity === 'identical' ? 'matches' : fidelity,
    changesPicture: changesPicture(record.restored),
    standsForWork: isRestored(record),
    ...rest,
    interventions: record.restored.interventions,
  };
}

/** The judgements on an archive's copies. */
export interface Judgements {
  judgement: Judgement;
  restored?: Judgement;
}

export function allOf({ judgement, restored }: Judgements): Judgement[] {
  return restored ? [judgement, restored] : [judgement];
}

/** A hash of where copies differ, by which a later check recognises the same differences. Empty if there are none. */
export function digestDifferences(verdicts: readonly Partial<Pick<Verdict, 'differences'>>[]): string {
  const places = verdicts.flatMap(({ differences = [] }, copy) =>
    differences.map(
      ({ page, frame, message }) => `${copy} ${page} ${frame ?? message.replace(/\b(file|blob):\S+/g, '')}`,
    ),
  );
  return places.length > 0 ? `d${shortHash([...new Set(places)].sort().join('\n'))}` : '';
}
