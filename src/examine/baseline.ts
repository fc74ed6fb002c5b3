import type { Step } from '../browser/conditions.js';
import { render, type RenderContext, type Rendering, type RenderRequest } from '../browser/render.js';
import type { Visit } from '../browser/visit.js';
import type { PageCapture } from '../capture/capture.js';
import { showsNothing } from '../compare/picture.js';
import type { Observation } from '../page/api.js';
import { findLaterMoments } from './look-ahead.js';
import { glimpse, timedSteps, touch, watch } from './score.js';

export interface BaselinePlan {
  /** When to take frames, in milliseconds. */
  moments: readonly number[];
  /** Whether anything will look at the frames. If not, the last timed one will do, unless it is blank. */
  isPictured: boolean;
  /** One frame will do, unless it is blank. */
  isBrief?: boolean;
  /** Whether to take later frames too, if the picture goes on to change a great deal. */
  looksAhead?: boolean;
}

export interface BaselineVisit {
  rendering: Rendering;
  /** What it asked for in the course of its score. */
  loaded: string[];
  seen: Pick<PageCapture, 'observations' | 'surveys' | 'fonts' | 'uses'>;
  /** The same page with scripts off, at the timed frames. */
  withoutScripts?: Rendering;
}

export function nothingSeen(): BaselineVisit['seen'] {
  return { observations: [], surveys: [], fonts: [], uses: { chance: false, date: false } };
}

/** The untouched steps so far, without the first frame, at which no script has had time to draw. */
function stepsWithoutScripts(score: readonly Step[]): Step[] {
  const [first, second] = score.filter((step) => step.do === 'frame');
  return score.filter((step) => step !== first || !second);
}

/** After a glimpse: its frame shows nothing, or the work hung on the way to it. */
function mayBeBlank(rendering: Rendering): boolean {
  return rendering.frames.length === 0 ? rendering.score.length > 0 : showsNothing(rendering);
}

/**
 * Watches and touches a page for its frames, and asks the probe what it saw. It then looks ahead, and if that shows
 * `later` moments to be worth a frame, the baseline is taken anew with them.
 */
async function visitForBaseline(
  context: RenderContext,
  request: RenderRequest,
  plan: BaselinePlan,
  later: readonly number[] = [],
): Promise<BaselineVisit> {
  const seen = nothingSeen();
  let withoutScripts: Promise<Rendering> | undefined;
  let [asked, found] = [Infinity, [] as number[]];
  const direct = async (visit: Visit): Promise<void> => {
    const now = await (plan.isPictured ? watch : glimpse)(visit, plan.isBrief ? plan.moments.slice(-1) : plan.moments);
    if (!plan.isPictured && showsNothing(visit)) return;
    await visit.perform(timedSteps(later, now, 'skip'));
    [seen.observations, seen.surveys] = await Promise.all([visit.observe(), visit.survey()]);
    const hasScripts = seen.observations.some((observation: Observation) => observation.hasScripts);
    if (hasScripts && !plan.isBrief) {
      const steps = stepsWithoutScripts(visit.score);
      withoutScripts ??= render(context, { ...request, approach: [], scripts: false }, steps);
      // It is awaited below. Until then a failure must not count as unhandled.
      withoutScripts.catch(() => {});
    }
    if (!plan.isBrief || showsNothing(visit)) {
      await touch(visit, context.conditions.viewport, plan);
      if (hasScripts) seen.observations.push(...(await visit.observe()));
    }
    [seen.fonts, seen.uses] = await Promise.all([visit.fonts(), visit.uses()]);
    asked = visit.log.exchanges.length;
    if (plan.looksAhead && !plan.isBrief && later.length === 0) found = await findLaterMoments(visit, now);
  };
  const rendering = await render(context, { ...request, probe: true, survey: true, purpose: 'baseline' }, direct);
  if (found.length > 0 && !rendering.interruption) return visitForBaseline(context, request, plan, found);
  const loaded = [...new Set(rendering.exchanges.slice(0, asked).map(({ url }) => url))];
  return { rendering, loaded, seen, withoutScripts: await withoutScripts };
}

/** If the plan's one frame shows nothing, all are taken after all: one of them may show more. */
export async function takeBaseline(
  context: RenderContext,
  request: RenderRequest,
  plan: BaselinePlan,
): Promise<BaselineVisit> {
  const baseline = await visitForBaseline(context, request, plan);
  const isEnough = plan.isPictured || !mayBeBlank(baseline.rendering);
  return isEnough ? baseline : visitForBaseline(context, request, { ...plan, isPictured: true });
}
