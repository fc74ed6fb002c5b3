import type { Capture, Trial } from '../capture/capture.js';
import { describeLoss } from '../capture/compare/loss.js';
import { percent } from '../util/words.js';
import type { Severity } from './rule.js';

/** Losing this fraction of the picture is an error. */
const SEVERE_LOSS = 0.5;

/** The worst outcome of a trial over all pages, if it was made. */
export function worstTrial({ pages }: Capture, kind: Trial['kind'], subject?: string): Trial | undefined {
  const trials = pages
    .flatMap((page) => page.trials)
    .filter((trial) => trial.kind === kind && trial.subject === subject);
  return trials.sort((a, b) => b.share - a.share)[0];
}

export function severityOf(trial: Trial | undefined): Severity {
  if (!trial) return 'warning';
  return trial.share >= SEVERE_LOSS && !trial.onceTouched
    ? 'error'
    : trial.share > 0 || trial.throws
      ? 'warning'
      : 'note';
}

/** A sentence to append to a message, with its leading space. */
export function describeHarm(trial: Trial | undefined, without = 'it'): string {
  if (!trial) return '';
  if (trial.share === 0 && trial.throws) return ` Without ${without}, a script stops with an error.`;
  if (trial.changesStart) return ` Without ${without}, the work looks the same once it has drawn itself.`;
  if (trial.share === 0) return ` Without ${without}, nothing changes in the screenshots.`;
  return ` Without ${without}, ${describeLoss(trial)}${trial.onceTouched ? ' once the work is touched' : ''}.`;
}

/** Like `describeHarm`, for the trial of a repair that had an effect. */
export function describeRepair(trial: Trial | undefined): string {
  if (!trial) return '';
  if (trial.share > 0) return ` With that mended, ${percent(trial.share)} of what is drawn changes.`;
  return ` With that mended, ${trial.addsSound ? 'the work makes sound' : 'code runs that today never does'}.`;
}
