import type { Passage, RouteStep, Step } from '../browser/conditions.js';
import type { Exchange } from '../browser/gateway.js';
import type { RenderContext, Rendering, RenderRequest } from '../browser/render.js';
import type { Frame, Visit } from '../browser/visit.js';
import type { Exploration, PageCapture } from '../capture/capture.js';
import { isLibraryScript } from '../capture/libraries.js';
import { describeLeft } from '../capture/reach.js';
import { showsNothing } from '../compare/picture.js';
import type { ExplorePlan } from '../explore/explore.js';
import type { VisitedPage } from '../inventory/inventory.js';
import { groupBy, sum, uniqueBy } from '../lists.js';
import { TICK, type Uses } from '../page/api.js';
import { takeBaseline, type BaselinePlan, type BaselineVisit } from './baseline.js';
import {
  exploreOccasion,
  FIRST_SHIFT,
  noOccasions,
  tryOtherOccasions,
  type Occasion,
  type Occasions,
} from './occasions.js';
import { timedSteps, withLastFrameOnly } from './score.js';
import type { RanScript } from './script-lines.js';
import { isDeadEnd, meetStranger } from './stranger.js';
import { measureTrial } from './trials.js';

export interface PagePlan extends BaselinePlan {
  /** For how long the clock is run on without anything new, in milliseconds. With 0 nothing is explored. */
  explore: number;
  /** Only the frames are wanted. */
  isGlance?: boolean;
  /** Whether a copy will be made, which a stranger must be able to judge. */
  stranger: boolean;
}

export interface PageToExamine extends Pick<RenderRequest, 'source' | 'url'> {
  approach: Passage[];
  /** It has a script, a frame or a form, so that a visitor can make it do something. */
  isActive: boolean;
  /** Whether an address is a page of the work. */
  isInWork: (url: string) => boolean;
}

export interface ExaminedPage extends VisitedPage {
  /** Where it leads, each with the steps that leave cookies or storage for that page, if it leaves any. */
  exits: Map<string, RouteStep[] | undefined>;
  /** Those steps, for any other link. */
  wayToState?: RouteStep[];
  /** What only the stranger asked for, and is known not to be there. */
  deadEnds: Exchange[];
  /** For each of the work's own functions, whether it ran. */
  functions: Map<string, boolean>[];
  scripts: RanScript[];
  mayLoadOthers?: Occasion['mayLoadOthers'];
}

/** Several renders as one, as far as their requests go. */
function merged([first, ...rest]: readonly [Rendering, ...Rendering[]]): Rendering {
  const all = [first, ...rest];
  return {
    ...first,
    exchanges: all.flatMap(({ exchanges }) => exchanges),
    serverCalls: all.flatMap(({ serverCalls }) => serverCalls),
    askers: new Map(all.toReversed().flatMap(({ askers }) => [...askers])),
    refusals: new Map(all.flatMap(({ refusals }) => [...refusals])),
  };
}

function summarise(
  first: Occasion | undefined,
  { visits, seeds, screens, returns, stillComing }: Occasions,
  span: number,
): Exploration {
  const all = first ? [first, ...visits] : [];
  const left = {
    controls: first?.left.controls ?? 0,
    time: first?.left.time ?? false,
    seeds: stillComing.seeds !== undefined,
    returns: stillComing.returns !== undefined,
    outsideFiles: Object.values(stillComing).includes('outside') || all.some((visit) => visit.left.outsideFiles),
  };
  return {
    seconds: Math.round(first?.seconds ?? 0),
    gestures: sum(all.map(({ gestures }) => gestures)),
    ...{ seeds, screens, returns, left },
    innerPages: [...new Set(all.flatMap(({ innerPages }) => [...innerPages]))],
    cutShort: describeLeft(left, span),
  };
}

/** Exploring begins by watching as the baseline does. `onFrame` gets a picture if the page has read chance or the date. */
export function explorePlanOf(
  { moments, explore }: Pick<PagePlan, 'moments' | 'explore'>,
  isInWork: PageToExamine['isInWork'],
  onFrame?: (frame: Frame) => void,
): ExplorePlan {
  const steps = withLastFrameOnly(timedSteps(moments));
  const route: RouteStep[] = [{ do: 'run', ms: moments.at(-1) ?? 0, frameLength: TICK }];
  const opening = async (visit: Visit): Promise<RouteStep[]> => {
    await (onFrame ? visit.perform(steps.slice(0, -1)) : visit.tour.follow(route));
    const { chance, date } = await visit.uses();
    if (onFrame && (chance || date)) await visit.perform(steps.slice(-1) satisfies Step[]);
    for (const frame of visit.frames) onFrame?.(frame);
    return route;
  };
  return { span: explore, isInWork, isLibrary: isLibraryScript, opening };
}

function usesOf({ seen: { uses } }: BaselineVisit, first: Occasion | undefined): Uses {
  return { chance: uses.chance || first?.uses.chance === true, date: uses.date || first?.uses.date === true };
}

function readsOccasion({ chance, date }: Uses): boolean {
  return chance || date;
}

/** Only a document of the page's own origin can be reached into at all. */
function mayReachIntoFrame({ url, exploration }: PageCapture, visits: readonly Occasion[]): boolean {
  const reaches = visits.flatMap(({ unrunReaches }) => unrunReaches);
  return (
    exploration.innerPages.some((inner) => new URL(inner).origin === new URL(url).origin) &&
    reaches.some((reach) => !visits.some(({ hasRun }) => hasRun(reach)))
  );
}

export function pageOf(
  { url, approach }: Pick<PageToExamine, 'url' | 'approach'>,
  { rendering, loaded, seen }: BaselineVisit,
): PageCapture {
  const { score, frames, errors, navigations, interruption } = rendering;
  return {
    ...{ url, approach, score, errors, navigations, interruption, ...seen },
    frames: frames.map((frame) => ({ ...frame, unstable: [] })),
    isBlank: showsNothing(rendering),
    loaded,
    unverifiable: interruption,
    exploration: summarise(undefined, noOccasions(), 0),
    routes: [[]],
    trials: [],
  };
}

/**
 * Everything that needs a browser, for one page. The baseline is taken beside the first exploring. What those two
 * show decides which other occasions are tried. The stranger sets out as soon as exploring has found the routes.
 */
export async function examinePage(
  context: RenderContext,
  target: PageToExamine,
  plan: PagePlan,
): Promise<ExaminedPage> {
  const { source, url, approach, isInWork } = target;
  const request = { source, url, approach };
  let byChance: Frame[] = [];
  const firstPlan = explorePlanOf(plan, isInWork, plan.isBrief ? undefined : (frame) => (byChance = [frame]));
  const watching = takeBaseline(context, request, plan);
  // Pictures are compared while exploring goes on.
  const begun = watching.then((baseline) => {
    const page = pageOf(target, baseline);
    return { page, withoutScripts: measureTrial('scripts', page, baseline.withoutScripts?.frames ?? []) };
  });
  const exploring = Promise.resolve(
    target.isActive && !plan.isGlance
      ? exploreOccasion(context, request, firstPlan, { shift: FIRST_SHIFT })
      : undefined,
  );
  const searching = Promise.all([watching, exploring]).then(([baseline, first]) =>
    first
      ? tryOtherOccasions(context, request, explorePlanOf(plan, isInWork), {
          first,
          baseline: baseline.rendering,
          readsOccasion: readsOccasion(usesOf(baseline, first)),
        })
      : noOccasions(),
  );
  const seen = Promise.all([watching, exploring, searching]).then(([{ rendering }, first, { visits }]) => [
    rendering,
    ...[first ?? [], visits].flat().flatMap(({ renderings }) => renderings),
  ]);
  const meeting = exploring.then((first) =>
    plan.stranger && !first?.interruption && (target.isActive || !plan.isBrief)
      ? meetStranger(context, { ...request, mayPopUp: isInWork }, first?.routes ?? [[]], seen)
      : undefined,
  );
  const [baseline, { page, withoutScripts }, first, occasions, renderings, met] = await Promise.all([
    watching,
    begun,
    exploring,
    searching,
    seen,
    meeting,
  ]);

  const visits = first ? [first, ...occasions.visits] : [];
  const stranger = page.interruption ? undefined : met;
  page.uses = usesOf(baseline, first);
  page.routes = first?.routes ?? page.routes;
  page.stranger = stranger?.visit;
  page.exploration = summarise(first, occasions, plan.explore);
  page.observations.push(...visits.flatMap(({ observations }) => observations));
  page.mayReachIntoFrame = mayReachIntoFrame(page, visits);
  page.errors = uniqueBy(
    renderings.flatMap(({ errors }) => errors),
    (error) => JSON.stringify(error),
  );
  page.navigations = uniqueBy(
    renderings.flatMap(({ navigations }) => navigations),
    (each) => JSON.stringify(each),
  );
  page.interruption = renderings.find(({ interruption }) => interruption)?.interruption;
  page.unverifiable ??= page.interruption;
  page.trials.push(...measureTrial('chance', page, byChance), ...withoutScripts);

  const byShift = groupBy(
    visits.flatMap(({ shift, renderings: tabs }) =>
      tabs.map((rendering) => ({ shift: readsOccasion(page.uses) ? shift : 0, rendering })),
    ),
    ({ shift }) => shift,
  );
  const ofShift = (shift: number): Rendering[] => byShift.get(shift)?.map(({ rendering }) => rendering) ?? [];
  const shifted = [...byShift].flatMap(([shift, [one, ...more]]) =>
    shift === 0 ? [] : [merged([one.rendering, ...more.map(({ rendering }) => rendering)])],
  );
  // A page that at once leads on by chance has pages that the baseline did not come to.
  const landings = renderings.map((rendering) => rendering.url).filter((landing) => landing !== baseline.rendering.url);
  return {
    page,
    first: merged([baseline.rendering, ...ofShift(0)]),
    reseeded: [...shifted, ...(stranger?.helpers ?? [])],
    exits: new Map([
      ...landings.map((landing) => [landing, undefined] as const),
      ...visits.toReversed().flatMap(({ exits }) => [...exits]),
    ]),
    wayToState: first?.wayToState,
    deadEnds: stranger?.visit.traces.flatMap(({ exchanges }) => exchanges.filter(isDeadEnd)) ?? [],
    functions: visits.map(({ functions }) => functions),
    scripts: first?.scripts ?? [],
    mayLoadOthers: first?.mayLoadOthers,
  };
}
