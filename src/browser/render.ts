import { withoutFragment } from '../formats/references/urls.js';
import { isTracker, isTrackerError } from '../input/hosts.js';
import type { Source } from '../input/source.js';
import { codeOf, messageOf, PreserveError } from '../util/errors.js';
import { renderEvents } from '../util/render-events.js';
import type { Browser } from './browser.js';
import {
  dateAfter,
  DAY,
  type Conditions,
  type PrecedingPage,
  type RenderOptions,
  type RouteStep,
  type Step,
} from './conditions.js';
import { Gateway, type Exchange, type Navigation } from './gateway.js';
import type { CallSite } from './page/probe/api.js';
import type { ServerCall } from './responses.js';
import type { Engine, ScriptError, Tab, TabListener } from './tab.js';
import { Visit, type Screenshot } from './visit.js';
import { Watchdog } from './watchdog.js';

/** Where and how works are shown. */
export interface RenderContext {
  browser: Browser;
  conditions: Conditions;
  /** The milliseconds of CPU time that a work may use without making progress. */
  timeout: number;
  /** For renders whose purpose is in `WATCHED`. */
  onScreenshot?: (screenshot: Screenshot) => void;
}

export interface RenderRequest extends RenderOptions {
  source: Source;
  url: string;
  /** The pages to visit first, for the cookies and storage that they set. */
  precedingPages?: readonly PrecedingPage[];
  /**
   * The routes of earlier visits to this page. The first is on the conditions' date, and each further visit a day
   * later.
   */
  earlierVisits?: readonly RouteStep[][];
  /** Its label in `--timings`. */
  purpose?: string;
}

export interface Rendering {
  /** The final URL, after redirects. */
  url: string;
  screenshots: Screenshot[];
  replayScript: Step[];
  exchanges: Exchange[];
  serverCalls: ServerCall[];
  navigations: Navigation[];
  /** The URLs in `navigations` that came from a refresh. */
  refreshes: Set<string>;
  errors: ScriptError[];
  /** Every URL that the browser requested, with the first place in the work that caused it. */
  initiators: Map<string, CallSite | undefined>;
  /** Why the browser blocked a URL. */
  refusals: Map<string, string>;
  /** The types of deprecated feature that the browser reported, each with its first use. */
  deprecations: Map<string, CallSite>;
  /** Why the render ended early. The results up to that point are kept. */
  interruption?: string;
}

/** Drives a visit: a fixed replay script, or a function. It runs again if the render is retried. */
export type VisitDriver = readonly Step[] | ((visit: Visit) => Promise<void>);

/** Other renders show the work with something taken away, which would alarm someone who watches. */
const WATCHED = ['baseline', 'play', 'replay', 'edition'];
const MAX_ERRORS = 100;
const ATTEMPTS = 3;
const CRASH = 'The work crashed its tab, most likely by using too much memory.';

type Notes = Pick<Rendering, 'initiators' | 'refusals' | 'refreshes' | 'deprecations'> & {
  errors: Map<string, ScriptError>;
};

function listenerFor(
  { initiators, refusals, refreshes, deprecations, errors }: Notes,
  gateway: Gateway,
  watchdog: Watchdog,
): TabListener {
  return {
    error(thrown) {
      const error: ScriptError = gateway.hasHeldBack ? { ...thrown, afterHeldBack: true } : thrown;
      if (errors.size < MAX_ERRORS) errors.set(JSON.stringify(error), error);
    },
    asked(url, site) {
      initiators.set(url, initiators.get(url) ?? site);
      watchdog.request(url);
    },
    refused: (url, reason) => refusals.set(url, reason),
    socket(url, site) {
      gateway.serverCalls.push({ url, method: 'WebSocket', role: 'data' });
      this.asked(url, site);
    },
    refreshes: (url) => refreshes.add(url),
    deprecated: (type, site) => deprecations.has(type) || deprecations.set(type, site),
    dialog(type) {
      if (type === 'confirm') gateway.triggers.confirm();
      watchdog.dialog();
    },
    beat: () => watchdog.progress(),
    crashed: () => watchdog.stop(CRASH),
    lost: () => watchdog.fail('it ended unexpectedly'),
  };
}

async function renderIn(
  engine: Engine,
  context: RenderContext,
  request: RenderRequest,
  drive: VisitDriver,
): Promise<Rendering> {
  const { precedingPages = [], earlierVisits = [], purpose = 'trial' } = request;
  const start = performance.now();
  const gateway = new Gateway(request.source, withoutFragment(request.url), request.mayPopUp);
  const watchdog = new Watchdog(context.timeout);
  const notes: Notes = {
    errors: new Map(),
    initiators: new Map(),
    refusals: new Map(),
    refreshes: new Set(),
    deprecations: new Map(),
  };
  const listener = listenerFor(notes, gateway, watchdog);
  const options = { ...request, explorer: request.explorer || precedingPages.length > 0 };
  const opening = engine.open({ conditions: context.conditions, options, gateway, listener });
  let visit: Visit | undefined;
  const errors = (): ScriptError[] => {
    // We block trackers, so an error caused by a missing one is not the work's.
    const isOurs = ({ message }: ScriptError): boolean => isTrackerError(message) && [...gateway.urls].some(isTracker);
    return [...notes.errors.values()].filter((error) => !isOurs(error));
  };
  const run = async (tab: Tab): Promise<undefined> => {
    watchdog.watch({
      busySeconds: () => tab.busySeconds(),
      graphicsSeconds: async () => tab.graphicsSeconds?.(),
      waitingFor: () => gateway.waitingFor,
    });
    visit = new Visit(tab, gateway, context.conditions.clock, {
      stepDone: () => watchdog.stepDone(),
      errors,
      onScreenshot: WATCHED.includes(purpose) ? context.onScreenshot : undefined,
    });
    const ownVisits = [...earlierVisits, []].map((route) => ({ url: request.url, route }));
    for (const [index, { url, route }] of [...precedingPages, ...ownVisits].entries()) {
      const days = index - precedingPages.length;
      if (days > 0) await tab.setDate?.(dateAfter(context.conditions, days * DAY));
      // Discard what was logged for the previous page.
      for (const note of Object.values(notes)) note.clear();
      gateway.resetFor(withoutFragment(url));
      await visit.begin(url, precedingPages[index - 1]?.url);
      gateway.stay();
      await visit.driver.follow(route);
    }
    await (typeof drive === 'function' ? drive(visit) : visit.perform(drive));
    if (renderEvents.listenerCount('timed') === 0) return;
    renderEvents.emit('timed', {
      purpose,
      url: request.url,
      start,
      end: performance.now(),
      pageSeconds: await tab.busySeconds(),
      browserSeconds: (await engine.busySeconds?.()) ?? 0,
    });
  };
  try {
    const interruption = await Promise.race([watchdog.alarm, gateway.failure, opening.then(run)]);
    const { page: url, exchanges, serverCalls, navigations } = gateway;
    const seen = {
      screenshots: [...(visit?.screenshots ?? [])],
      replayScript: [...(visit?.replayScript ?? [])],
      exchanges: [...exchanges],
    };
    return { url, ...notes, ...seen, errors: errors(), serverCalls, navigations, interruption };
  } finally {
    watchdog.end();
    // Not awaited, so that an unresponsive browser blocks nothing.
    opening.then((tab) => tab.close()).catch(() => {});
  }
}

/** Like `render` without retries, for a task of several renders that `withRetries` repeats as a whole. */
export function renderOnce(context: RenderContext, request: RenderRequest, drive: VisitDriver): Promise<Rendering> {
  return context.browser.withEngine((engine) => renderIn(engine, context, request, drive));
}

/**
 * A failure of the work is part of the result. A failure of the browser or of our own code is retried, and then thrown.
 * A crash could be either, so it counts as the work's only if it happens twice.
 */
export async function withRetries<T extends { interruption?: string }>(
  { browser }: RenderContext,
  url: string,
  task: () => Promise<T>,
): Promise<T> {
  let hasCrashed = false;
  for (let attempt = 1; ; attempt++) {
    try {
      const result = await task();
      if (result.interruption !== CRASH || hasCrashed) return result;
      hasCrashed = true;
    } catch (error) {
      if (error instanceof PreserveError || codeOf(error) || browser.isClosed) throw error;
      if (attempt < ATTEMPTS) continue;
      throw new PreserveError(
        `The browser failed ${ATTEMPTS} times while it rendered ${url}: ${messageOf(error).split('\n')[0]}.`,
        'This says nothing about the work. Close other programs and try again, or name another browser with --browser.',
        { cause: error },
      );
    }
  }
}

/**
 * Renders a work in a fresh tab, driven by `direct`. The baseline, its repeat runs, every trial and every replay call
 * this with a different source, options or replay script.
 */
export function render(context: RenderContext, request: RenderRequest, drive: VisitDriver): Promise<Rendering> {
  return withRetries(context, request.url, () => renderOnce(context, request, drive));
}
