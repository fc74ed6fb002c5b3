import * as z from 'zod/mini';
import { Box } from '../archive/record.js';

const Difference = z.object({
  /** The page, and the way in which its copy was opened. */
  page: z.string(),
  way: z.enum(['server', 'double-click']),
  message: z.string(),
  /** For a difference in the picture: the frame, the number of pixels and the box that holds them. */
  frame: z.optional(z.string()),
  pixels: z.optional(z.int()),
  box: z.optional(Box),
  /** The files to which the pictures were written. */
  pictures: z.optional(z.object({ baseline: z.string(), replay: z.string(), diff: z.string() })),
});

export const Verdict = z.object({
  fidelity: z.enum(['identical', 'differs', 'unverifiable']),
  health: z.enum(['intact', 'damaged']),
  framesCompared: z.int(),
  /** The largest share of a frame's pixels that was left out because the original itself is unstable there. */
  excludedShare: z.number(),
  differences: z.array(Difference),
  /** Why the fidelity cannot be judged. */
  unverifiable: z.array(z.string()),
  /** Why the work is damaged. */
  damage: z.array(z.string()),
  doubleClick: z.enum(['plays', 'needs-server', 'differs', 'unverifiable']),
  needsServer: z.array(z.string()),
});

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

export function isPass({ fidelity, health }: Verdict): boolean {
  return fidelity === 'identical' && health === 'intact';
}
