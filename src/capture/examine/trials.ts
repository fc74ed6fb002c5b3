import type { Screenshot } from '../../browser/visit.js';
import type { Baseline, BaselineScreenshot, Trial } from '../capture.js';
import { amountOfDetail } from '../compare/detail.js';
import { changedShare } from '../compare/difference.js';
import { measureLoss } from '../compare/loss.js';

const LOSSES: readonly Trial['kind'][] = ['scripts', 'host', 'dependency', 'fonts', 'prefixes', 'rehearsal'];
/** A screenshot with less than this fraction of the detail of a later one is empty, as one with a spinner is. */
const EMPTY = 0.05;

/** How many of `pngs` were taken before the work had drawn itself. */
function countEmptyAtStart(pngs: readonly Buffer[]): number {
  // The largest PNG is taken to have the most detail, which saves decoding the others.
  const richest = pngs.reduce((most, png) => (png.length > most.length ? png : most));
  return pngs.findIndex((png) => png === richest || amountOfDetail(png) >= EMPTY * amountOfDetail(richest));
}

function figuresOf(
  kind: Trial['kind'],
  { png, unstable }: BaselineScreenshot,
  after: Buffer,
): Pick<Trial, 'share' | 'gone' | 'altered'> {
  return LOSSES.includes(kind) && !png.equals(after)
    ? measureLoss(png, after, unstable)
    : { share: changedShare(png, after, unstable) };
}

/** Among equals the latest is taken, in which most has been drawn. */
function worstOf(trials: readonly Trial[]): Trial | undefined {
  return trials.toSorted((a, b) => a.share - b.share).at(-1);
}

/**
 * Compares screenshots with the baseline's of the same label, and returns the pair that differs most. Its figures
 * describe that pair alone. A loss is not measured on the empty screenshots with which a work may start.
 */
export function measureTrial(
  kind: Trial['kind'],
  baseline: Pick<Baseline, 'screenshots'>,
  screenshots: readonly Screenshot[],
  subject?: string,
): Trial[] {
  const pairs = screenshots.flatMap(({ label, png: after }): Trial[] => {
    const screenshot = baseline.screenshots.find((each) => each.label === label);
    return screenshot ? [{ kind, subject, ...figuresOf(kind, screenshot, after), before: screenshot.png, after }] : [];
  });
  const worst = worstOf(pairs);
  if (!worst?.share) return worst ? [worst] : [];
  // A repair may draw what the original never does, so there the fuller picture of each pair counts.
  const isLoss = LOSSES.includes(kind);
  const shown = pairs.map(({ before, after }) => (isLoss || before.length > after.length ? before : after));
  const drawn = worstOf(pairs.slice(countEmptyAtStart(shown))) ?? worst;
  if (drawn.share > 0) return [drawn];
  // Other trials must prove that no pixel changed, so for them an empty screenshot counts too.
  return [isLoss ? { ...drawn, changesStart: true } : worst];
}
