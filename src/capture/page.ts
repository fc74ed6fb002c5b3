import { render, type Rendering, type Showing, type Stage } from '../browser/render.js';
import type { Visit } from '../browser/visit.js';
import { isBlank } from '../compare/picture.js';
import { uniqueBy } from '../lists.js';
import type { Exploration, PageCapture } from './capture.js';
import { runControls } from './control.js';
import { runClockOn, touchEverything } from './explore.js';
import { touch, untouchedPart, watch, withLastFrameOnly } from './score.js';
import { tryOtherSeeds } from './seeds.js';
import { measureTrial, tryWithoutScripts } from './trials.js';

export interface PagePlan {
  /** When to take frames, in milliseconds. */
  moments: readonly number[];
  /** How far to run the clock on, in milliseconds. With 0 nothing is explored. */
  explore: number;
  /** Whether the frames will be compared with anything, so that their stability must be known. */
  control: boolean;
}

export interface ExaminedPage {
  page: PageCapture;
  first: Rendering;
  /** It asked for more when it was touched. Only then are the controls tried again under other seeds. */
  loadsOnceTouched: boolean;
  /** The showings under other seeds. */
  reseeded: Rendering[];
}

const SCRIPT_IN_MARKUP = /<([\w-]+:)?script[\s>/]|\son[a-z]+=/i;

function emptyLog(): Exploration {
  return { seconds: 0, gestures: 0, seeds: 0, cutShort: [] };
}

/** Takes the baseline, and goes on to explore in the same tab. */
async function firstVisit(stage: Stage, showing: Showing, plan: PagePlan): Promise<Omit<ExaminedPage, 'reseeded'>> {
  const seen: Pick<PageCapture, 'observations' | 'surveys' | 'loaded' | 'fonts' | 'uses' | 'exploration'> = {
    observations: [],
    surveys: [],
    loaded: [],
    fonts: [],
    uses: { chance: false, date: false },
    exploration: emptyLog(),
  };
  let steps: number | undefined;
  let loadsOnceTouched = false;
  const rendering = await render(stage, { ...showing, probe: true }, async (visit) => {
    await watch(visit, plan.moments);
    [seen.observations, seen.surveys] = await Promise.all([visit.observe(), visit.survey()]);
    const untouched = visit.requested.size;
    await touch(visit, stage.conditions.viewport);
    [steps, seen.loaded] = [visit.score.length, [...visit.requested]];
    seen.fonts = await visit.fonts();
    if (plan.explore > 0) await touchEverything(visit, stage, seen.exploration);
    loadsOnceTouched = visit.requested.size > untouched;
    await runClockOn(visit, stage, plan.explore, seen.exploration);
    seen.observations.push(...(await visit.observe()));
    seen.uses = await visit.uses();
  });
  const { frames, score, errors, navigations, interruption } = rendering;
  const page: PageCapture = {
    url: showing.url,
    score: score.slice(0, steps),
    frames: frames.map((frame) => ({ ...frame, unstable: [] })),
    unverifiable: steps === undefined ? interruption : undefined,
    isBlank: isBlank(frames.map(({ png }) => png)),
    errors,
    navigations,
    interruption,
    trials: [],
    ...seen,
  };
  return { page, first: rendering, loadsOnceTouched };
}

async function reseed(
  stage: Stage,
  showing: Showing,
  plan: PagePlan,
  { page, first, loadsOnceTouched }: Omit<ExaminedPage, 'reseeded'>,
): Promise<Rendering[]> {
  const timed = withLastFrameOnly(untouchedPart(page.score));
  const direct = async (visit: Visit, isFirst: boolean): Promise<void> => {
    // One picture shows whether chance matters to the eye. The other showings are only for their requests.
    if (isFirst) await visit.perform(timed);
    if (plan.explore > 0 && loadsOnceTouched) await touchEverything(visit, stage, emptyLog());
    await runClockOn(visit, stage, plan.explore + (plan.moments.at(-1) ?? 0), emptyLog());
    page.observations.push(...(await visit.observe()));
  };
  const reseeded = await tryOtherSeeds(stage, { ...showing, probe: true }, first, direct, page.exploration);
  page.trials.push(...measureTrial('chance', page, reseeded[0]?.frames ?? []));
  page.errors = uniqueBy(
    [page, ...reseeded].flatMap(({ errors }) => errors),
    (error) => JSON.stringify(error),
  );
  page.navigations.push(...reseeded.flatMap(({ navigations }) => navigations));
  page.interruption = reseeded.find(({ interruption }) => interruption)?.interruption;
  return reseeded;
}

/** Everything that needs a browser, for one page. */
export async function examinePage(stage: Stage, showing: Showing, plan: PagePlan): Promise<ExaminedPage> {
  const visited = await firstVisit(stage, showing, plan);
  const { page, first: rendering } = visited;
  if (page.interruption) {
    page.unverifiable ??= page.interruption;
    return { ...visited, reseeded: [] };
  }
  const hasScripts =
    page.observations.some(({ markup }) => SCRIPT_IN_MARKUP.test(markup)) ||
    rendering.exchanges.some(({ role }) => role === 'script');
  const [reseeded, withoutScripts] = await Promise.all([
    page.uses.chance || page.uses.date ? reseed(stage, showing, plan, visited) : [],
    hasScripts ? tryWithoutScripts(stage, showing, page) : [],
    plan.control && runControls(stage, showing, page),
  ]);
  page.trials.push(...withoutScripts);
  return { ...visited, reseeded };
}
