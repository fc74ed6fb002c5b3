/** Decides whether a visitor misses a missing file. */
import type { Capture, Resource } from '../../capture/capture.js';
import { isOwn } from '../../capture/lookups.js';
import { typeOfName } from '../../formats/media-type.js';
import { withoutQuery } from '../../formats/references/urls.js';
import { isReply, isSuccess } from '../../input/source.js';
import { drawsNothing, findIncident, leadsToError, type PageIncident } from '../incidents.js';

/**
 * `needed`: a visitor meets the loss. `done-without`: the work requests it and carries on. `unconfirmed`: only
 * exploring requested it, and the budget ran out. `possible`: it is only named, or was requested only at exploring's
 * speed. `spare`: an icon, or one of several formats.
 */
export type Need = 'needed' | 'done-without' | 'unconfirmed' | 'possible' | 'spare';

const SHOWN_OR_HEARD = /^(image|audio|video|font)\//;

/** Only code and data can be missing without a visible loss, or a file that the work's own error handler replaces. */
function isDoneWithout(capture: Capture, { url, roles, answer }: Resource, incident: PageIncident): boolean {
  const { page } = incident;
  if (!isReply(answer) && answer.isLostInCopying) return false;
  if (leadsToError(capture, incident) || page.isBlank) return false;
  if (page.observations.some(({ handledFailures }) => handledFailures.includes(url))) return true;
  const isCodeOrData = roles.every((role) => /^(script|module|data)$/.test(role));
  if (!isCodeOrData || SHOWN_OR_HEARD.test(typeOfName(withoutQuery(url)) ?? '') || drawsNothing(page)) return false;
  const references = [...capture.texts.values()].flatMap((file) => file.references.filter((each) => each.url === url));
  if (references.some(({ isStatement }) => isStatement)) return false;
  const isInMarkup = references.some(({ isSpecifier }) => !isSpecifier);
  // A script that the work's own page includes is part of the work, and so is data from another host.
  return isOwn(capture, url) ? !isInMarkup : !roles.includes('data') && page.scripts.length > 0;
}

export function needOf(capture: Capture, resource: Resource, covered: ReadonlySet<string>): Need {
  const { url, roles, requested, answer } = resource;
  if (roles.every((role) => role === 'icon' || role === 'beacon' || role === 'hint') || covered.has(url)) {
    return 'spare';
  }
  if (!requested) return 'possible';
  // A file that arrived but was unusable fails at any pace, and one that was not checked may exist.
  if (isSuccess(answer) || (isReply(answer) ? answer.status < 400 : answer.failure === 'not-checked')) return 'needed';
  const incident = findIncident(capture, withoutQuery(url));
  if (!incident) return capture.pages.some(({ interruption }) => interruption) ? 'needed' : 'possible';
  if (!incident.isConfirmed) return 'unconfirmed';
  return isDoneWithout(capture, resource, incident) ? 'done-without' : 'needed';
}
