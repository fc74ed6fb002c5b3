import type { Capture, Resource } from '../../capture/capture.js';
import { nameOfUrl } from '../../capture/lookups.js';
import { SVG } from '../../formats/media-type.js';
import { isTracker } from '../../input/hosts.js';
import { isReply, typeOf } from '../../input/source.js';
import { uniqueBy } from '../../util/collections.js';
import { count, shorten } from '../../util/words.js';
import { groupDependencies, type DependencyGroup } from '../dependencies.js';
import { describeHarm, severityOf, worstTrial } from '../harm.js';
import { listUrls, onPage, riskOfHost, sitesAskingFor, type Problem, type Rule } from '../rule.js';

const KEEP =
  'An archive made with "netart-preserve vendor" keeps it, and must be made while the host still answers. "fix" copies it into the source folder.';

/** In bytes. A one-pixel counter or spacer image is no larger. */
const LARGEST_DOT = 100;

function isThereOrTracker({ url, answer }: Resource): boolean {
  return isTracker(url) || (isReply(answer) && answer.status < 400);
}

function isPicture({ roles, answer }: Resource): boolean {
  return (
    roles.some((role) => role === 'image' || role === 'sprite') &&
    isReply(answer) &&
    (answer.body.size > LARGEST_DOT || typeOf(answer) === SVG)
  );
}

function groupProblem(capture: Capture, { kind, subject, resources }: DependencyGroup): Problem {
  const sites = sitesAskingFor(capture, resources);
  const { host } = new URL(resources[0].url);
  if (resources.every(({ url }) => isTracker(url))) {
    const message = `The work reports its visitors to ${host}.`;
    return {
      severity: 'note',
      message,
      advice: 'Nothing to do: a tracker draws nothing, and archives leave it out.',
      sites,
    };
  }
  const trial = worstTrial(capture, kind, subject);
  const isUsed = resources.some(({ requested }) => requested);
  // A trial cannot measure the loss of sound, of an image that no screenshot shows, or of what loads only later.
  const mayBeUnseen = resources.some(
    (resource) =>
      resource.requested &&
      (resource.roles.includes('media') ||
        isPicture(resource) ||
        (!resource.isInBaseline && !(resource.isSeedSpecific && trial))),
  );
  const measured = isUsed ? severityOf(trial) : 'note';
  const isUnmeasured = measured === 'note' && mayBeUnseen;
  const supplied = resources.some(({ answer }) => isReply(answer) && answer.from.kind === 'mirror')
    ? ' (supplied from the mirror)'
    : '';
  const what =
    resources.length === 1
      ? listUrls(resources)
      : `${count(resources.length, 'file')} on ${host}, such as ${listUrls(resources.slice(0, 2))}`;
  return {
    severity: isUnmeasured ? 'warning' : measured,
    message: `The work ${isUsed ? 'depends on' : 'refers to'} ${what}${supplied}.${describeHarm(trial, resources.length === 1 ? 'it' : 'them')}${isUnmeasured ? ' A visitor may still hear or see what those do not show.' : ''}`,
    advice: KEEP,
    adviceInArchive: `This archive holds ${resources.length === 1 ? 'it' : 'them'}, so only the work outside the archive is at risk.`,
    sites,
    count: resources.length,
    trial,
    risk: isUnmeasured || measured !== 'note' ? riskOfHost(host) : undefined,
  };
}

function departures(capture: Capture): Problem[] {
  return capture.pages.flatMap((page) =>
    uniqueBy(
      page.navigations.filter(({ atOnce }) => atOnce),
      ({ url }) => url,
    ).map(({ url }) => ({
      severity: 'error',
      message: `As soon as it opens, the work${onPage(capture, page.url)} navigates away to ${shorten(nameOfUrl(url))}, which was not followed.`,
      advice: 'If the work now lives at that address, examine that address instead.',
      sites: [{ url: page.url, line: 1 }],
      isDamage: true,
    })),
  );
}

export const externalDependency: Rule = {
  id: 'external-dependency',
  check: (capture) => [
    ...departures(capture),
    // A missing file has its own finding.
    ...groupDependencies(capture)
      .filter(({ resources }) => resources.some(isThereOrTracker))
      .map((group) => groupProblem(capture, group)),
  ],
};
