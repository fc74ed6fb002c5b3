import type { Capture, Resource } from '../capture/capture.js';
import { isOwn, nameOfUrl } from '../capture/lookups.js';
import { groupBy, uniqueBy } from '../lists.js';
import { isTracker } from '../source/hosts.js';
import { isReply, isSuccess } from '../source/source.js';
import { count, shorten } from '../words.js';
import { describeHarm, severityOf, worstTrial } from './harm.js';
import { listUrls, onPage, sitesAskingFor } from './places.js';
import type { Problem, Rule } from './rule.js';

const KEEP =
  'Make an archive with "netart-preserve vendor" while the host still answers. An artist can copy the file beside the work.';

function hostProblem(capture: Capture, host: string, resources: Resource[]): Problem {
  const sites = sitesAskingFor(capture, resources);
  if (resources.every(({ url }) => isTracker(url))) {
    const message = `The work reports its visitors to ${host}.`;
    return {
      severity: 'note',
      message,
      advice: 'Nothing to do: a tracker draws nothing, and archives leave it out.',
      sites,
    };
  }
  const trial = worstTrial(capture, 'host', host);
  const isUsed = resources.some(({ requested }) => requested);
  // Sound, and whatever a visitor meets only later, is lost without showing in any frame.
  const mayBeUnseen = resources.some(
    ({ roles, requested, isInBaseline }) => requested && (roles.includes('media') || !isInBaseline),
  );
  const measured = isUsed ? severityOf(trial) : 'note';
  const supplied = resources.some(({ answer }) => isReply(answer) && answer.from.kind === 'mirror')
    ? ' (supplied from the mirror)'
    : '';
  const each = resources.map(({ url }) => ({ url, trial: worstTrial(capture, 'dependency', url) }));
  const idle = each.filter((dependency) => dependency.trial?.share === 0);
  const aside = trial && trial.share > 0 && idle.length > 0 ? ` Losing ${listUrls(idle)} alone changes nothing.` : '';
  const ranked = each.toSorted((a, b) => (b.trial?.share ?? 0) - (a.trial?.share ?? 0));
  return {
    severity: measured === 'note' && mayBeUnseen ? 'warning' : measured,
    message: `The work ${isUsed ? 'loads' : 'refers to'} ${count(resources.length, 'file')} ${isUsed ? 'from' : 'on'} ${host}${supplied}: ${listUrls(ranked)}.${describeHarm(trial, 'this host')}${aside}`,
    advice: resources.some(({ answer }) => isSuccess(answer))
      ? KEEP
      : 'See the finding on what is missing from this host.',
    sites,
    count: resources.length,
    trial,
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
  check(capture) {
    const external = [...capture.resources.values()].filter(
      ({ url, roles }) => !isOwn(capture, url) && roles.some((role) => role !== 'link'),
    );
    const byHost = groupBy(external, ({ url }) => new URL(url).host);
    return [...departures(capture), ...[...byHost].map(([host, resources]) => hostProblem(capture, host, resources))];
  },
};
