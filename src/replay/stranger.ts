/**
 * Replaying the capture's own seed, date and steps proves little: the same clock builds the same addresses. So the copy
 * is also met by the stranger, on each route that exploring took. The record says what they met in the original. Only
 * if the copy departs from that is the stored original visited again, so that today's browser is compared with itself.
 */
import { isDeepStrictEqual } from 'node:util';
import type { Archive } from '../archive/open.js';
import { PATHS } from '../archive/paths.js';
import type { PageRecord } from '../archive/record.js';
import type { TraceRecord } from '../archive/route-record.js';
import { storedSource } from '../archive/stored-source.js';
import type { RouteStep } from '../browser/conditions.js';
import type { RenderContext, RenderRequest } from '../browser/render.js';
import { type Stranger } from '../capture/capture.js';
import { isOwn, nameOfUrl } from '../capture/lookups.js';
import { isInScope } from '../capture/scope.js';
import { explorePlanOf } from '../examine/page.js';
import { strangerFor, traceStranger } from '../examine/stranger.js';
import { DEFAULT_BUDGET, limitsOf } from '../explore/budget.js';
import { explore } from '../explore/explore.js';
import { summariseTrace, type Trace } from '../explore/trace.js';
import { withoutQuery } from '../references/urls.js';
import { isSuccess } from '../source/source.js';
import { Atlas } from './atlas.js';
import type { CopyUnderTest } from './copies.js';
import { withAnyCacheBuster } from './lenient-source.js';
import { confirmed, departs, isForbidden, waysToOpen, type Departures } from './replay.js';
import { findRefusal, type Symptom } from './symptoms.js';
import { pictureDifferences, traceSymptoms, type Expectation } from './trace-comparison.js';

/** One route of one page. */
class StrangerTrial {
  readonly #context: RenderContext;
  readonly #archive: Archive;
  readonly #tested: CopyUnderTest;
  readonly #page: PageRecord;
  readonly #stranger: Stranger;
  readonly #route: readonly RouteStep[];
  readonly #references: Promise<Trace>[] = [];

  constructor(
    context: RenderContext,
    archive: Archive,
    tested: CopyUnderTest,
    page: PageRecord,
    route: readonly RouteStep[],
  ) {
    this.#context = context;
    this.#archive = archive;
    this.#tested = tested;
    this.#page = page;
    this.#stranger = page.stranger ?? strangerFor(context.conditions);
    this.#route = route;
  }

  async departuresIn(atlas: Atlas, recorded: TraceRecord | undefined, isBeingMade: boolean): Promise<Departures> {
    const copies = [await this.#traceCopy(atlas)];
    const [first] = copies as [Trace];
    const nothing: Departures = {
      page: this.#page,
      name: nameOfUrl(this.#page.url),
      way: atlas.way,
      symptoms: [],
      frames: [],
      refusal: findRefusal(first, atlas.root),
    };
    const expected = recorded ?? summariseTrace(await this.#reference(0));
    const isAlike = isDeepStrictEqual(summariseTrace(first).pictures, expected.pictures);
    const atFirst = { ...nothing, symptoms: await this.#symptoms({ records: [expected], traces: [] }, first, atlas) };
    if ((isAlike && !departs(atFirst)) || (isBeingMade && isForbidden(atFirst))) return atFirst;

    const traces = await Promise.all([this.#reference(0), this.#reference(1)]);
    const today = { records: this.#hasOriginal ? traces.map(summariseTrace) : [expected], traces };
    const judge = async (copy: Trace): Promise<Departures> => ({
      ...nothing,
      symptoms: await this.#symptoms(today, copy, atlas),
    });
    const again = async (): Promise<Trace> => copies[copies.push(await this.#traceCopy(atlas)) - 1] ?? first;
    const { symptoms } = await confirmed(await judge(first), async () => judge(await again()));
    const frames = (): Departures['frames'] => (isAlike ? [] : pictureDifferences(traces, copies));
    if (copies.length === 1 && frames().length > 0) await again();
    return { ...nothing, symptoms, frames: frames() };
  }

  get #hasOriginal(): boolean {
    return this.#tested.folder === PATHS.play;
  }

  /** The stored original. A restored copy has none, so its pictures are held to those from a server, and the rest to its record. */
  #reference(number: number): Promise<Trace> {
    return (this.#references[number] ??= this.#hasOriginal
      ? traceStranger(this.#context, this.#stranger, originalRequest(this.#archive, this.#page), this.#route)
      : this.#traceCopy(new Atlas(this.#archive, this.#tested, 'server')));
  }

  async #traceCopy(atlas: Atlas): Promise<Trace> {
    const request = { ...(await atlas.requestFor(this.#page)), mayPopUp: (url: string) => url.startsWith(atlas.root) };
    return traceStranger(this.#context, this.#stranger, request, await atlas.routeInCopy(this.#route));
  }

  async #symptoms(expectation: Expectation, copy: Trace, atlas: Atlas): Promise<Symptom[]> {
    const symptoms = await traceSymptoms(expectation, copy, atlas);
    const asked = new Set(expectation.traces.flatMap(({ exchanges }) => exchanges.map(({ url }) => withoutQuery(url))));
    const excuses = await Promise.all(
      symptoms.map(
        async ({ wanted }) => wanted !== undefined && asked.has(withoutQuery(wanted)) && (await this.#wasDead(wanted)),
      ),
    );
    return symptoms.filter((_, index) => !excuses[index]);
  }

  /** What the original cannot get either: a file that is not in the work's folder, or a dead address with another query. */
  async #wasDead(url: string): Promise<boolean> {
    const { record } = this.#archive;
    if (!URL.canParse(url)) return false;
    if (/^(folder|zip)$/.test(record.work.kind) && isOwn(record, url)) {
      const answer = await storedSource(this.#archive)({ url, role: 'data' });
      return !isSuccess(answer);
    }
    const siblings = record.resources.filter((each) => withoutQuery(each.url) === withoutQuery(url));
    return siblings.length > 0 && siblings.every(({ response }) => !response || response.status >= 400);
  }
}

function originalRequest(
  archive: Archive,
  { url, approach }: PageRecord,
): RenderRequest & Required<Pick<RenderRequest, 'mayPopUp'>> {
  const { work, scope } = archive.record;
  const source = withAnyCacheBuster(storedSource(archive), archive.record.resources);
  return { source, url, approach, mayPopUp: (address) => isInScope(address, work.entry, scope) };
}

/** An archive of format 1 has no routes, so its stored original is explored for them. */
async function routesOf(context: RenderContext, archive: Archive, page: PageRecord): Promise<RouteStep[][]> {
  if (page.routes) return page.routes;
  const { at, explore: seconds } = archive.record.scope;
  const request = originalRequest(archive, page);
  const plan = explorePlanOf(
    { moments: at, explore: seconds * 1000, limits: limitsOf(DEFAULT_BUDGET), isBrief: true },
    request.mayPopUp,
  );
  const { routes, interruption } = await explore(context, request, plan);
  return interruption ? [] : routes;
}

export interface StrangerOptions {
  /** In Firefox, which neither repeats Chrome's record nor can be kept from leaving a page on disk. */
  isOtherEngine?: boolean;
  /** The copy may yet be found to need a server. */
  isBeingMade?: boolean;
  /** The context in which routes are found, if it is not the one in which they are followed. */
  exploring?: RenderContext;
}

export async function meetCopy(
  context: RenderContext,
  archive: Archive,
  tested: CopyUnderTest,
  { isOtherEngine = false, isBeingMade = false, exploring = context }: StrangerOptions = {},
): Promise<Departures[]> {
  const atlases = waysToOpen(archive, tested);
  const pages = tested.pages.filter(
    ({ interrupted, stranger, routes }) => !interrupted && (stranger || (!routes && tested.folder === PATHS.play)),
  );
  const visits = pages.map(async (page) => {
    const routes = await routesOf(exploring, archive, page);
    const departures = routes.flatMap((route, index) => {
      const trial = new StrangerTrial(
        context,
        archive,
        tested,
        page,
        isOtherEngine ? route.filter(({ leaves }) => !leaves) : route,
      );
      return atlases.map((atlas) =>
        trial.departuresIn(atlas, isOtherEngine ? undefined : page.stranger?.traces[index], isBeingMade),
      );
    });
    return Promise.all(departures);
  });
  return (await Promise.all(visits)).flat();
}
