/** Measures what a work would lose in a later Chrome or in another engine, by taking features away from this one. */
import { render, type RenderContext, type RenderRequest } from '../../browser/render.js';
import type { Capture, PageCapture, Trial } from '../../capture/capture.js';
import { limitsOf } from '../../capture/explore/budget.js';
import type { Source } from '../../input/source.js';
import { CHANGES, type BrowserChange } from '../../repair/obsolete/changes.js';
import { withChanges } from '../../repair/overlay.js';
import { pageProgram } from '../../util/bundles.js';
import { groupBy } from '../../util/collections.js';
import { isHarmless } from '../excuses.js';
import { measureChange, steadyBaselines, type SteadyBaseline } from './measure.js';
import type { RehearsalSettings } from './page/api.js';
import { findReliances, type Reliance } from './reliances.js';

/** A smaller loss, such as text that moves by a pixel, is no reason to act. */
const LEAST_LOSS = 0.01;
/** Halving needs as many renders, in twice as many rounds. */
const GROUPS_AT_ONCE = 4;
/** One of 64 features is found in 13 renders. */
const MAX_RENDERS_OF_A_PAGE = 16;
const MAX_PAGES = 4;

export function hasLoss(trial: Trial | undefined): trial is Trial {
  return trial !== undefined && (trial.share >= LEAST_LOSS || trial.throws === true);
}

interface Rehearsal {
  context: RenderContext;
  source: Source;
  steady: SteadyBaseline;
}

/** Undefined if the original is too unstable to be compared. */
async function measure(
  { context, source, steady }: Rehearsal,
  page: PageCapture,
  changed: Partial<RenderRequest>,
): Promise<Trial | undefined> {
  const { url, precedingPages, replayScript } = page;
  const request = { source, url, precedingPages, purpose: 'rehearsal', ...changed };
  const { screenshots, errors, interruption } = await render(context, request, replayScript);
  const isNew = ({ message }: { message: string }): boolean =>
    !isHarmless(message) && !page.errors.some((known) => known.message === message);
  const throws = interruption !== undefined || errors.some(isNew);
  const first = measureChange(page, screenshots);
  if (!first || first.share < LEAST_LOSS) return first && { ...first, throws };
  const baseline = await steady(page);
  const trial = baseline.unverifiable ? undefined : measureChange(baseline, screenshots);
  return trial && { ...trial, throws };
}

function without(source: Source, reliances: readonly Reliance[]): Partial<RenderRequest> {
  const settings: RehearsalSettings = {
    withoutApis: reliances.flatMap(({ api }) => (api ? [api] : [])),
    changesMath: reliances.some(({ changesMath }) => changesMath),
  };
  const changes = reliances.flatMap((reliance) => reliance.changes ?? []);
  return { source: withChanges(source, changes), prelude: pageProgram('rehearsal', JSON.stringify(settings)) };
}

/** Edits and `Math` come first in the list and are the likeliest causes, so they are first split from the functions. */
function split(reliances: readonly Reliance[], ways: number): Reliance[][] {
  const firstApi = reliances.findIndex(({ api }) => api);
  const groups = groupBy(reliances.entries(), ([index]) =>
    firstApi > 0 ? index < firstApi : Math.floor((index * ways) / reliances.length),
  );
  return [...groups.values()].map((group) => group.map(([, reliance]) => reliance));
}

/** Takes all of them away at once. Most works lose nothing, and for the others the list is split to find the causes. */
async function rehearseReliances(
  rehearsal: Rehearsal,
  page: PageCapture,
  all: Reliance[],
  seconds: number,
): Promise<void> {
  let rendersLeft = Math.min(MAX_RENDERS_OF_A_PAGE, Math.max(3, (3 * seconds) / page.cost));
  const search = async (reliances: Reliance[]): Promise<void> => {
    const trial = await measure(rehearsal, page, without(rehearsal.source, reliances));
    if (!hasLoss(trial)) return;
    const ways = Math.min(GROUPS_AT_ONCE, reliances.length, Math.floor(rendersLeft - 1));
    if (ways < 2) return void page.trials.push({ ...trial, subjects: reliances.map(({ name }) => name) });
    const groups = split(reliances, ways);
    rendersLeft -= groups.length;
    await Promise.all(groups.map(search));
  };
  await search(all);
}

/** Renders the pages that may use a feature in a second browser, in which it is switched off. */
async function rehearseRemoval(
  rehearsal: Rehearsal,
  { pages, texts }: Capture,
  { name, blinkFeature, mention }: BrowserChange,
): Promise<void> {
  const mayUse = ({ deprecations, loaded, observations }: PageCapture): boolean =>
    deprecations.some(({ type }) => type === blinkFeature) ||
    (!observations[0]?.lacksXslt && loaded.some((url) => mention?.test(texts.get(url)?.text ?? '')));
  const users = pages.filter((page) => blinkFeature && !page.interruption && mayUse(page)).slice(0, MAX_PAGES);
  if (!blinkFeature || users.length === 0) return;
  const browser = rehearsal.context.browser.without(blinkFeature);
  try {
    const trials = users.map(async (page) => {
      const trial = await measure({ ...rehearsal, context: { ...rehearsal.context, browser } }, page, {});
      if (trial) page.trials.push({ ...trial, subjects: [name] });
    });
    await Promise.all(trials);
  } finally {
    await browser.close();
  }
}

/** Adds trials of the kind `rehearsal` to the pages. */
export async function rehearse(context: RenderContext, capture: Capture, source: Source): Promise<void> {
  const rehearsal = { context, source, steady: steadyBaselines(context, source) };
  const byPage = groupBy(findReliances(capture.texts), ({ sites }) =>
    capture.pages.find(({ loaded, interruption }) => !interruption && sites.some(({ url }) => loaded.includes(url))),
  );
  const { trials: seconds } = limitsOf(capture.scope.budget);
  await Promise.all([
    ...capture.pages
      .filter((page) => byPage.has(page))
      .slice(0, MAX_PAGES)
      .map((page) => rehearseReliances(rehearsal, page, byPage.get(page) ?? [], seconds)),
    ...Object.values(CHANGES).map((change) => rehearseRemoval(rehearsal, capture, change)),
  ]);
}

/** The rehearsals that took this feature away, the worst first. */
export function rehearsalsOf({ pages }: Capture, name: string): Trial[] {
  const trials = pages.flatMap((page) => page.trials.filter(({ subjects }) => subjects?.includes(name)));
  return trials.sort((a, b) => b.share - a.share || Number(b.throws) - Number(a.throws));
}
