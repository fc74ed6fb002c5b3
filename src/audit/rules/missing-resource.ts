import type { Capture, Resource } from '../../capture/capture.js';
import { isOwn, nameOfUrl, resolveResource } from '../../capture/lookups.js';
import { foldName } from '../../formats/portable-names.js';
import { withoutFragment, withoutQuery } from '../../formats/references/urls.js';
import { isCapture } from '../../input/deliveries/delivery.js';
import { LOCAL_ROOT } from '../../input/files/work-files.js';
import { describeFailure, isReply, isSuccess, redirectTarget } from '../../input/source.js';
import { groupBy, uniqueBy } from '../../util/collections.js';
import { count, list } from '../../util/words.js';
import { missingCodecOf } from '../excuses.js';
import { findIncident, TOO_COSTLY } from '../incidents.js';
import { findFilledTemplates, findWithAlternative } from '../missing/alternatives.js';
import { findWrongPages } from '../missing/error-pages.js';
import { expiredAddresses } from '../missing/expired-addresses.js';
import { needOf, type Need } from '../missing/needs.js';
import { substitutedPictures } from '../missing/substituted-pictures.js';
import { missingFromSprites, missingSymbols } from '../missing/symbols.js';
import { listUrls, sitesAskingFor, type Problem, type Rule, type Severity, type Threat } from '../rule.js';

const SEVERITY: Record<Need, Severity> = {
  needed: 'error',
  'done-without': 'warning',
  unconfirmed: 'warning',
  possible: 'warning',
  spare: 'note',
};
const CONSEQUENCE: Record<Need, string> = {
  needed: '',
  'done-without': ' The work goes on without it, and no loss was seen.',
  unconfirmed: ` ${TOO_COSTLY}`,
  possible: " No visit at a person's pace asked for it, but another screen or visitor may.",
  spare: ' The work does not need it.',
};

const WRONG_PAGE = 'a web page came in its place, most likely an error message or an offer of the domain';

function reasonOf(capture: Capture, resource: Resource): string | undefined {
  const { url, answer, refusal, roles, sites } = resource;
  if (!isReply(answer) && (answer.failure === 'tracker' || answer.failure === 'held-back')) return undefined;
  // A browser requests a favicon by itself.
  if (sites.length === 0 && (roles.includes('icon') || url.endsWith('/favicon.ico'))) return undefined;
  if (redirectTarget(url, answer)) {
    const end = resolveResource(capture, url);
    return end && redirectTarget(end.url, end.answer) ? 'its redirects never end' : undefined;
  }
  if (!isSuccess(answer)) return describeFailure(answer);
  return refusal && !missingCodecOf(resource, capture.pages[0]?.observations ?? []) ? refusal : undefined;
}

function adviceFor(capture: Capture, { url, answer }: Resource): string {
  if (!isReply(answer) && answer.failure === 'not-checked') {
    return 'Run again without --offline, or supply the file with --mirror.';
  }
  const format = capture.work.delivery?.format;
  if (isCapture(format) && !url.startsWith(LOCAL_ROOT)) {
    return 'Ask for a fuller capture, or find a copy of the file and supply it with --mirror.';
  }
  if (isOwn(capture, url) && capture.work.kind !== 'url') {
    if (format === 'token') return 'The token holds this one file. Ask the artist for the others.';
    return capture.work.kind === 'file'
      ? "If the file lies above the page's folder, name the whole work's folder and give the page with --entry. Otherwise ask the artist for it."
      : "Look for the file in the artist's other copies, and put it in a copy of the folder.";
  }
  return 'Find a copy of the file and supply it with --mirror, or try --wayback.';
}

/** The files may well be there, so the work is not said to be broken. */
const NOT_CHECKED: Threat = {
  cause: 'files that --offline left unchecked',
  browser: 'any',
  affects: 'both',
  breaks: false,
};

function failedLoads(capture: Capture): Problem[] {
  const covered = new Set([...findWithAlternative(capture), ...findFilledTemplates(capture)]);
  const wrongPages = findWrongPages(capture);
  const failures = [...capture.resources.values()].flatMap((resource) => {
    const reason = wrongPages.has(resource.url) ? WRONG_PAGE : reasonOf(capture, resource);
    return reason
      ? [
          {
            resource,
            reason,
            need: needOf(capture, resource, covered),
            isLink: resource.roles.every((role) => role === 'link'),
          },
        ]
      : [];
  });
  const groups = groupBy(failures, ({ resource, reason, need, isLink }) =>
    [new URL(resource.url).host, reason, need, isLink].join(),
  );
  return [...groups.values()].map((group) => {
    const [{ resource, reason, need, isLink }] = group;
    // One file may be requested with many cache busters.
    const resources = uniqueBy(
      group.map((failure) => failure.resource),
      ({ url }) => withoutQuery(url),
    );
    const isQuestion = need === 'done-without' || need === 'unconfirmed';
    const subject =
      resources.length === 1
        ? listUrls(resources)
        : `Each of ${count(resources.length, 'file')} (${listUrls(resources)})`;
    return {
      severity: SEVERITY[need],
      message: isLink
        ? `A link leads to ${listUrls(resources)}, but ${reason}.`
        : `${subject} is missing: ${reason}.${CONSEQUENCE[need]}`,
      advice: need === 'spare' ? 'Nothing to do.' : adviceFor(capture, resource),
      sites: sitesAskingFor(capture, resources),
      count: resources.length,
      missing: resources.map(({ url }) => nameOfUrl(withoutQuery(url))),
      steps: need === 'needed' || isQuestion ? findIncident(capture, withoutQuery(resource.url))?.steps : undefined,
      isQuestion,
      isDamage: need === 'needed',
      isPolish: need === 'spare',
      risk:
        need === 'needed' && !isReply(resource.answer) && resource.answer.failure === 'not-checked'
          ? NOT_CHECKED
          : undefined,
    };
  });
}

/** A linked page with an error status may be part of the work. As an iframe or the start page, it counts as damage. */
function refusedPages(capture: Capture): Problem[] {
  return [...capture.resources.values()].flatMap((resource): Problem[] => {
    const { url, answer, roles } = resource;
    if (!isReply(answer) || !answer.sentWith) return [];
    const isDamage = !roles.includes('link') || url === withoutFragment(capture.work.entry);
    return [
      {
        severity: isDamage ? 'error' : 'warning',
        message: `The server answered with status ${answer.sentWith} for ${listUrls([resource])}. A browser shows the page that came with it, so that is kept.`,
        advice: "Look at it. If it is the server's refusal and no part of the work, ask for access or for the files.",
        sites: sitesAskingFor(capture, [resource]),
        isDamage,
      },
    ];
  });
}

function misspelt(capture: Capture): Problem[] {
  const found = [...capture.resources.values()].flatMap((resource) => {
    const { url, answer } = resource;
    const asked = nameOfUrl(withoutQuery(url));
    const name = isSuccess(answer) && answer.from.kind === 'file' ? answer.from.name : asked;
    return name.normalize() !== asked.normalize() && foldName(name) === foldName(asked)
      ? [{ ...resource, pair: `${asked} for ${name}` }]
      : [];
  });
  if (found.length === 0) return [];
  const message = `The work names files in another letter case than they have: ${list(found.map(({ pair }) => pair))}. Most web servers will not find them.`;
  return [
    {
      severity: 'warning',
      message,
      advice: "An archive's copy finds them anyway. An artist can correct the names.",
      adviceInArchive: 'The copy in this archive finds them anyway.',
      sites: sitesAskingFor(capture, found),
      count: found.length,
    },
  ];
}

export const missingResource: Rule = {
  id: 'missing-resource',
  check: (capture) => [
    ...failedLoads(capture),
    ...refusedPages(capture),
    ...missingSymbols(capture),
    ...missingFromSprites(capture),
    ...substitutedPictures(capture),
    ...expiredAddresses(capture),
    ...misspelt(capture),
  ],
};
