/** Determines what a visitor loses through an error or a missing file. */
import type { Capture, Incident, PageCapture } from '../capture/capture.js';
import { shareNeverRun } from '../capture/explore/coverage.js';
import { nameOfUrl } from '../capture/lookups.js';
import { excuseFor } from './excuses.js';

export interface PageIncident extends Incident {
  page: PageCapture;
}

/** The strongest incident for `subject`. Undefined if it happened only at exploring's speed or after a jump in time. */
export function findIncident({ pages }: Capture, subject: string): PageIncident | undefined {
  const all = pages.flatMap((page) =>
    page.incidents.flatMap((incident) => (incident.subject === subject ? { ...incident, page } : [])),
  );
  const incident = all.find(({ loss }) => loss) ?? all.find(({ isConfirmed }) => isConfirmed) ?? all[0];
  return incident && { ...incident, steps: [`open ${nameOfUrl(incident.page.url)}`, ...incident.steps] };
}

/** It has at most text: no SVG with content, and no canvas, video or iframe. */
export function drawsNothing({ isBlank, observations }: PageCapture): boolean {
  return (
    isBlank || observations.every(({ markup, drawings }) => drawings === 0 || (drawings === 1 && /<svg\b/.test(markup)))
  );
}

/** The page looks the same with scripts disabled, and either draws nothing or leaves most of its code unrun. */
export function hasIdleScripts(page: PageCapture): boolean {
  const isSameWithout = page.trials.some(
    ({ kind, share, changesStart }) => kind === 'scripts' && share === 0 && !changesStart,
  );
  return isSameWithout && (drawsNothing(page) || (shareNeverRun(page.scripts) ?? 0) > 1 / 2);
}

/**
 * Whether an error of the work's own may come of `missing`: it has a visible loss, or a visitor meets it at most one
 * step later. A harmless error deep in a game says nothing about a file that the title screen did without.
 */
export function leadsToError(capture: Capture, { page, steps }: PageIncident): boolean {
  // `steps` begins with opening the page, which the page's own incidents leave out.
  const near = page.incidents.filter((each) => each.isConfirmed && (each.loss || each.steps.length <= steps.length));
  return page.errors.some(
    ({ message, afterHeldBack }) =>
      !afterHeldBack && !excuseFor(capture, page, message) && near.some(({ subject }) => subject === message),
  );
}

export const TOO_COSTLY = "Exploring met this, and the budget ended before it could be repeated at a person's pace.";
