/** Takes one thing away at a time, and looks. */
import { render, type RenderRequest, type RenderContext, type Rendering } from '../browser/render.js';
import type { Capture, PageCapture, Resource, Trial } from '../capture/capture.js';
import { findOutsideFonts, groupDependencies } from '../capture/dependencies.js';
import { groupBy } from '../lists.js';
import { lonePrefixesInFiles, lonePrefixesInScripts } from '../obsolete/prefixes.js';
import { liftEdits } from '../references/markup.js';
import { withoutFragment } from '../references/urls.js';
import { isReply, isSuccess, type Source } from '../source/source.js';
import { bodyOf } from '../storage/body.js';
import { spliceBytes } from '../text/text.js';
import { runControls } from './control.js';
import { framesBeforeTouch } from './score.js';
import { measureTrial } from './trials.js';

interface Experiment extends Pick<Trial, 'kind' | 'subject'> {
  /** The files that it bears on. It is made on the first page that loads one. */
  urls: ReadonlySet<string>;
  request: Omit<RenderRequest, 'url'>;
}

const MOST_TRIALS = 16;

function blocking(
  kind: Trial['kind'],
  subject: string | undefined,
  resources: readonly Resource[],
  source: Source,
): Experiment {
  const urls = new Set(resources.flatMap(({ url, answer }) => (isReply(answer) && answer.status < 400 ? url : [])));
  const blocked: Source = async (request) =>
    urls.has(request.url) ? { failure: 'unreachable', detail: 'it is blocked for a trial' } : source(request);
  const lostPictures = resources.flatMap(({ url, roles }) => (urls.has(url) && roles.includes('image') ? url : []));
  return { kind, subject, urls, request: { source: blocked, probe: lostPictures.length > 0, lostPictures } };
}

/** A prefix that no browser knows is ignored, as each of these will be one day. */
function ignoringPrefixes(capture: Capture, source: Source): Experiment[] {
  const [inFiles, inScripts] = [lonePrefixesInFiles(capture.texts.values()), lonePrefixesInScripts(capture)];
  return (['tolerated', 'nonstandard', 'guaranteed'] as const).map((standing) => {
    const byFile = groupBy(
      inFiles.filter((lone) => lone.standing === standing),
      ({ file }) => file,
    );
    const edited = new Map(
      [...byFile].map(([file, lones]) => {
        const edits = [...groupBy(lones, ({ sheet }) => sheet)].flatMap(([{ region }, group]) => {
          return liftEdits(
            file.text,
            region,
            group.map(({ offset }) => ({ start: offset, end: offset, text: '-gone' })),
          );
        });
        return [file.url, bodyOf(spliceBytes(file, edits))];
      }),
    );
    const scripted = inScripts.filter((lone) => lone.standing === standing);
    const changed: Source = async (request) => {
      const [answer, body] = [await source(request), edited.get(request.url)];
      return body && isSuccess(answer) ? { ...answer, body } : answer;
    };
    const urls = new Set([
      ...edited.keys(),
      ...scripted.flatMap(({ site }) => (site ? withoutFragment(site.url) : [])),
    ]);
    return {
      kind: 'prefixes',
      subject: standing,
      urls,
      request: { source: changed, probe: scripted.length > 0, ignoredStyles: scripted.map(({ name }) => name) },
    };
  });
}

function show(
  context: RenderContext,
  { url, approach, score }: PageCapture,
  { request }: Experiment,
): Promise<Rendering> {
  return render(context, { ...request, url, approach }, score);
}

/** The worst frame. If that came after a gesture, and is far worse than any before, the trial says so. */
function trialOf(page: PageCapture, { kind, subject }: Experiment, { frames, errors }: Rendering): Trial[] {
  const throws = errors.some(({ message }) => !page.errors.some((known) => known.message === message));
  const watched = framesBeforeTouch(page.score);
  const [alone] = measureTrial(kind, page, frames.slice(0, watched), subject);
  const [touched] = measureTrial(kind, page, frames.slice(watched), subject);
  const [before, after] = [alone?.share ?? 0, touched?.share ?? 0];
  // Another typeface moves the controls, so a click at the old point misses, which no visitor's would.
  const isByMiss = kind === 'fonts' && before > 0;
  const trial = touched && after > before && !isByMiss ? { ...touched, onceTouched: after > 2 * before } : alone;
  return trial ? [{ ...trial, throws }] : [];
}

/** The experiments to make on each page: one for each dependency, for the web fonts and for the lone prefixes. */
function planExperiments(capture: Capture, source: Source): Map<PageCapture, Experiment[]> {
  const groups = groupDependencies(capture).sort((a, b) => Number(a.kind === 'host') - Number(b.kind === 'host'));
  const experiments = [
    ...ignoringPrefixes(capture, source),
    blocking('fonts', undefined, findOutsideFonts(capture), source),
    ...groups.map(({ kind, subject, resources }) => blocking(kind, subject, resources, source)),
  ];
  const pageFor = ({ urls }: Experiment): PageCapture | undefined =>
    capture.pages.find(({ loaded, interruption }) => !interruption && loaded.some((url) => urls.has(url)));
  const planned = experiments.flatMap((experiment) => {
    const page = pageFor(experiment);
    return page ? [{ page, experiment }] : [];
  });
  const byPage = groupBy(planned.slice(0, MOST_TRIALS), ({ page }) => page);
  return new Map([...byPage].map(([page, group]) => [page, group.map(({ experiment }) => experiment)]));
}

/** Adds the trials of these experiments to a page. They are measured once `control` has ended. */
async function runExperiments(
  context: RenderContext,
  page: PageCapture,
  experiments: readonly Experiment[],
  control?: Promise<unknown>,
): Promise<void> {
  const showing = experiments.map(async (experiment) => [experiment, await show(context, page, experiment)] as const);
  const [shown] = await Promise.all([Promise.all(showing), control]);
  if (!page.unverifiable) page.trials.push(...shown.flatMap((each) => trialOf(page, ...each)));
}

/**
 * Adds the trials of harm to the pages. What changes by itself must not be taken for harm, so a page's trials are
 * measured only once its `control` has ended. `vendor` needs none yet: a replay that equals the baseline shows that the
 * page repeats, and one that does not leads to `controlAndRemeasure`.
 */
export async function measureHarm(
  context: RenderContext,
  capture: Capture,
  source: Source,
  control: (page: PageCapture) => Promise<unknown> | undefined = (page) => runControls(context, source, page),
): Promise<void> {
  const planned = [...planExperiments(capture, source)];
  await Promise.all(planned.map(([page, experiments]) => runExperiments(context, page, experiments, control(page))));
}

function isOf({ kind, subject }: Experiment, trial: Trial): boolean {
  return trial.kind === kind && trial.subject === subject;
}

/** Runs a page's controls, and makes its trials of harm again if they show that it does not repeat its baseline. */
export async function controlAndRemeasure(
  context: RenderContext,
  capture: Capture,
  source: Source,
  page: PageCapture,
): Promise<void> {
  const { frames } = page;
  await runControls(context, source, page);
  if (page.frames === frames && frames.every(({ unstable }) => unstable.length === 0) && !page.unverifiable) return;
  const planned = planExperiments(capture, source).get(page) ?? [];
  const made = planned.filter((experiment) => page.trials.some((trial) => isOf(experiment, trial)));
  page.trials = page.trials.filter((trial) => !made.some((experiment) => isOf(experiment, trial)));
  if (!page.unverifiable) await runExperiments(context, page, made);
}
