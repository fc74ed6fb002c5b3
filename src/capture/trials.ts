import type { Frame } from '../browser/visit.js';
import { changedShare } from '../compare/difference.js';
import type { Baseline, Trial } from './capture.js';

/** Compares frames with those of the baseline that bear the same labels, and keeps the pair that differs most. */
export function measureTrial(
  kind: Trial['kind'],
  baseline: Baseline,
  frames: readonly Frame[],
  subject?: string,
): Trial[] {
  const pairs = frames.flatMap(({ label, png: after }) => {
    const frame = baseline.frames.find((each) => each.label === label);
    return frame
      ? [{ kind, subject, share: changedShare(frame.png, after, frame.unstable), before: frame.png, after }]
      : [];
  });
  // Among equals the latest, where most has been drawn.
  return pairs.sort((a, b) => a.share - b.share).slice(-1);
}
