/** Chooses between what a web archive has and what a server answers today. */
import { HTML } from '../formats/media-type.js';
import { namesPrivateHost } from './address-guard.js';
import { riskOf } from './hosts.js';
import {
  followRedirects,
  isErrorPage,
  isReply,
  isSuccess,
  redirectTarget,
  remembering,
  typeOf,
  type Answer,
  type Failure,
  type Source,
  type SourceRequest,
} from './source.js';
import { openTimeGate, type Memento, type TimeGate } from './time-gate.js';

export const INTERNET_ARCHIVE = 'https://web.archive.org/web/';

export interface Wayback {
  /** The archive's TimeGate, to which an original URL is appended. */
  timeGate: string;
  /** With a date the archive comes first. Without, it gives the latest copy of what is dead today. */
  date?: Date;
}

const MONTH = 30 * 24 * 3600 * 1000;
/** Steps back from one capture to the one before it, where the archive names that. */
const SHORT_STEPS = 3;
/** Further steps of 1, 2, 4 … months, which together span twenty years. */
const LONG_STEPS = 8;

const NO_CAPTURE: Failure = { failure: 'absent', detail: 'the web archive has no copy of it', isLostInCopying: true };
const OF_ANOTHER_OWNER: Failure = {
  failure: 'absent',
  isLostInCopying: true,
  detail: "the web archive has no copy of it, and the page that its host gives today may not be the artist's",
};

function isDead(answer: Answer, { role }: SourceRequest): boolean {
  if (!isReply(answer)) return answer.failure === 'unreachable' || answer.failure === 'compromised';
  return !isSuccess(answer) || isErrorPage(answer, [role]);
}

/** The date to ask for: for a host that is known to have ended, the year before it did at the latest. */
function dateFor(url: string, date: Date | undefined): Date | undefined {
  const risk = riskOf(url);
  const lastGood = risk && new Date(Date.UTC(risk.year - 1, 6));
  return lastGood && !(date && date < lastGood) ? lastGood : date;
}

function isAfterTakeover({ captured }: Memento, url: string): boolean {
  const risk = riskOf(url);
  return risk?.kind === 'compromised' && captured.getUTCFullYear() >= risk.year;
}

/** Whether a capture is an error page, or a redirect to one or round in a circle. */
async function endsInError(gate: TimeGate, { reply }: Memento, request: SourceRequest, date?: Date): Promise<boolean> {
  const archived: Source = async ({ url }) => {
    if (url === request.url) return reply;
    const found = await gate(url, dateFor(url, date));
    return found && 'reply' in found ? found.reply : NO_CAPTURE;
  };
  return isDead((await followRedirects(archived, request)).answer, request);
}

/** The sound capture that is nearest to `date`, or else the first sound one on the way back from there. */
async function findMemento(gate: TimeGate, request: SourceRequest, date?: Date): Promise<Answer | undefined> {
  const { url } = request;
  let wanted = dateFor(url, date);
  // Its target may have a sound capture further back.
  let redirect: Answer | undefined;
  for (let short = 0, long = 0; long <= LONG_STEPS;) {
    const found = await gate(url, wanted);
    if (!found || !('reply' in found)) return found ?? redirect;
    if (!isAfterTakeover(found, url)) {
      if (!(await endsInError(gate, found, request, date))) return found.reply;
      if ((redirectTarget(url, found.reply) ?? url) !== url) redirect ??= found.reply;
    }
    if (found.isFirst) break;
    const reached = Math.min(found.captured.getTime(), wanted?.getTime() ?? Infinity);
    wanted = found.previous && short++ < SHORT_STEPS ? found.previous : new Date(reached - MONTH * 2 ** long++);
  }
  return redirect;
}

function liveFirst(live: Source, gate: TimeGate): Source {
  return async (request) => {
    if (request.isSpeculative || request.role === 'icon') return live(request);
    const { answer } = await followRedirects(live, request);
    const memento = isDead(answer, request) ? await findMemento(gate, request) : undefined;
    return memento && isReply(memento) ? memento : live(request);
  };
}

/** An archive that fails to answer is a failure: today's answer must not slip in for a copy that it may well have. */
function archiveFirst(live: Source, gate: TimeGate, { timeGate, date }: Wayback): Source {
  const archivedHosts = new Set<string>();
  const isPrivateArchive = namesPrivateHost(new URL(timeGate));
  return async (request) => {
    const url = new URL(request.url);
    // A public archive has no private address, and is not told of one.
    if (namesPrivateHost(url) && !isPrivateArchive) return live(request);
    const isSought = !request.isSpeculative && (request.role !== 'icon' || archivedHosts.has(url.host));
    const memento = isSought ? await findMemento(gate, request, date) : undefined;
    if (memento && isReply(memento) && request.role === 'document') {
      archivedHosts.add(url.host).add(new URL(redirectTarget(request.url, memento) ?? url).host);
    }
    if (memento) return memento;
    if (!archivedHosts.has(url.host)) return live(request);
    // A domain that is for sale answers every address with its own page.
    const { answer } = await followRedirects(live, request);
    return isSuccess(answer) && typeOf(answer) === HTML ? OF_ANOTHER_OWNER : live(request);
  };
}

/** Answers from `live` and from the web archive, which `network` reaches. */
export function withWayback(live: Source, network: Source, wayback: Wayback): Source {
  const [once, gate] = [remembering(live), openTimeGate(network, wayback.timeGate)];
  return wayback.date ? archiveFirst(once, gate, wayback) : liveFirst(once, gate);
}
