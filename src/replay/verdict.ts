import * as z from 'zod/mini';
import { Box, Finding, Intervention, type RestoredRecord } from '../archive/record.js';
import { Reach } from '../archive/route-record.js';
import { PlaySummary } from '../capture/play-record.js';
import { shortHash } from '../short-hash.js';

export const Difference = z.object({
  /** The page, and the way in which its copy was opened. */
  page: z.string(),
  way: z.enum(['server', 'double-click']),
  message: z.string(),
  /** It was met by the stranger, with another seed, date and screen than the baseline's. */
  stranger: z.optional(z.boolean()),
  /** For a difference in the picture: the frame, the number of pixels and the box that holds them. */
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

/** A finding's message, with the steps to it if there are any beyond opening the page. */
export function withSteps({ message, steps = [] }: Pick<Finding, 'message' | 'steps'>): string {
  return steps.length > 1 ? `${message} To meet it: ${steps.join('; ')}.` : message;
}

const Fidelity = z.enum(['identical', 'differs', 'unverifiable']);

export const Verdict = z.object({
  fidelity: Fidelity,
  /** If the copy differs: the same for the unedited files at their first addresses, as `play --original` shows them. */
  unedited: z.optional(z.object({ fidelity: Fidelity, problems: z.array(z.string()) })),
  /** What people have played into the archive. Their steps are among those that were compared. */
  plays: z.optional(z.array(z.extend(PlaySummary, { repeats: z.boolean() }))),
  health: z.enum(['intact', 'damaged']),
  ...Reach.shape,
  framesCompared: z.int(),
  /** The routes on which the stranger met the copy. */
  routesFollowed: z.int(),
  /** The largest share of a frame's pixels that was left out because the original itself is unstable there. */
  excludedShare: z.number(),
  differences: z.array(Difference),
  /** From `verify`, if it differs: what is to blame. */
  cause: z.optional(z.enum(['archive', 'copy', 'environment', 'unknown'])),
  /** From `verify`, if frames departed from the baseline: what has changed about browser, system and fonts. */
  drift: z.optional(z.array(z.string())),
  /** The frames that depart from the baseline only as another browser smooths edges. */
  smoothedFrames: z.optional(z.int()),
  /** Why the fidelity cannot be judged. */
  unverifiable: z.array(z.string()),
  /** Why the work is damaged. */
  damage: z.array(z.string()),
  questions: z.array(Question),
  doubleClick: z.enum(['plays', 'needs-server', 'differs', 'unverifiable']),
  needsServer: z.array(z.string()),
  /** The browsers in which the copy was tried, and for which alone `doubleClick` speaks. */
  browsers: z.array(z.string()),
});

/** The restored copy is held to its own baseline and not to the original, so it is never called identical. */
export const RestoredVerdict = z.object({
  replay: z.enum(['matches', 'differs', 'unverifiable']),
  /** Whether any repair changed the picture. */
  changesPicture: z.boolean(),
  ...z.omit(Verdict, { fidelity: true }).shape,
  interventions: z.array(Intervention),
});

export type RestoredVerdict = z.infer<typeof RestoredVerdict>;
export type Difference = z.infer<typeof Difference>;
export type Verdict = z.infer<typeof Verdict>;

/** The two frames behind a difference, and the regions that were left out. */
export interface Evidence {
  baseline: Buffer;
  replay: Buffer;
  ignored: readonly z.infer<typeof Box>[];
}

export interface Judgement {
  verdict: Verdict;
  evidence: Map<Difference, Evidence>;
}

export function isPass({ fidelity, health, unreached }: Verdict): boolean {
  return fidelity === 'identical' && health === 'intact' && !unreached.copyLacks;
}

export function restoredVerdict({ fidelity, ...rest }: Verdict, { interventions }: RestoredRecord): RestoredVerdict {
  const changesPicture = interventions.some(({ outcome }) => outcome === 'visible');
  return { replay: fidelity === 'identical' ? 'matches' : fidelity, changesPicture, ...rest, interventions };
}

/** The judgements on an archive's copies. */
export interface Judgements {
  judgement: Judgement;
  restored?: Judgement;
}

export function allOf({ judgement, restored }: Judgements): Judgement[] {
  return restored ? [judgement, restored] : [judgement];
}

/** A short name for the places in which copies differ, by which a later check knows them again. Empty if there are none. */
export function digestDifferences(verdicts: readonly Partial<Pick<Verdict, 'differences'>>[]): string {
  const places = verdicts.flatMap(({ differences = [] }, copy) =>
    differences.map(
      ({ page, frame, message }) => `${copy} ${page} ${frame ?? message.replace(/\b(file|blob):\S+/g, '')}`,
    ),
  );
  return places.length > 0 ? `d${shortHash([...new Set(places)].sort().join('\n'))}` : '';
}
