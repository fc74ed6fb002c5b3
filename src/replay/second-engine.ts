import * as z from 'zod/mini';
import type { Archive } from '../archive/open.js';
import type { PageRecord } from '../archive/record.js';
import { storedSource } from '../archive/stored-source.js';
import type { Browser } from '../browser/browser.js';
import { render, type RenderContext } from '../browser/render.js';
import type { Baseline } from '../capture/capture.js';
import { nameOfUrl } from '../capture/lookups.js';
import { looksAlike } from '../compare/alike.js';
import { showsNothing } from '../compare/picture.js';
import { runControls } from '../examine/control.js';
import type { Source } from '../source/source.js';
import { playableCopy } from './copies.js';
import { storedFrames } from './frames.js';
import { reasonsToNeedServer } from './needs-server.js';
import { confirmed, departs, replayPage, waysToOpen, type Departures, type Replay } from './replay.js';
import { meetCopy } from './stranger.js';
import { Verdict } from './verdict.js';

export const EngineResult = z.object({
  engine: z.literal('firefox'),
  version: z.string(),
  /** The original there, beside Chrome's frames: the same shapes, other ones, or none and errors. */
  work: z.enum(['alike', 'different', 'breaks']),
  /** The copy there, strictly against the original there. Only for an archive. */
  copy: z.optional(z.enum(['identical', 'differs', 'unverifiable'])),
  /** The copy there from disk, under the rules that a visitor's Firefox has for files. */
  doubleClick: z.optional(Verdict.shape.doubleClick),
  problems: z.array(z.string()),
});

export type EngineResult = z.infer<typeof EngineResult>;

export interface EngineComparison {
  result: EngineResult;
  /** The start page's frames in each engine. */
  frames: { label: string; chrome: Buffer; firefox?: Buffer; copy?: Buffer }[];
  /** What only Firefox forbids the copy on disk. */
  needsServer: string[];
}

interface Shown {
  seen: Baseline;
  breaks: string[];
  unlike: string[];
}

export function survives({ work, copy = 'identical' }: EngineResult): boolean {
  return work !== 'breaks' && copy === 'identical';
}

/** `page` has Chrome's frames. */
async function showOriginal(context: RenderContext, source: Source, page: Baseline): Promise<Shown> {
  const { url, approach, score } = page;
  const { frames, errors, interruption } = await render(context, { source, url, approach }, score);
  // Engines word their errors differently, so they are matched by place.
  const fresh = errors.filter(({ site }) => !page.errors.some((known) => known.site?.line === site?.line));
  const breaks = [
    ...(interruption ? [interruption] : []),
    ...fresh.map(({ message }) => `A script stops with an error: ${message}`),
    ...(showsNothing({ frames }) && !showsNothing(page) ? ['It shows nothing.'] : []),
  ];
  const unlike = page.frames.filter(
    ({ png, unstable }, index) => frames[index] && png.length > 0 && !looksAlike(png, frames[index].png, unstable),
  );
  const named = (texts: string[]): string[] => texts.map((text) => `${nameOfUrl(url)}: ${text}`);
  return {
    seen: {
      url,
      approach,
      score,
      errors,
      frames: frames.map((frame) => ({ ...frame, unstable: [] })),
      unverifiable: interruption,
    },
    breaks: named(breaks),
    unlike: named(unlike.slice(0, 1).map(({ label }) => `It looks different from Chrome, first ${label}.`)),
  };
}

async function compare(
  context: RenderContext,
  pages: readonly Baseline[],
  shown: readonly Shown[],
): Promise<EngineComparison> {
  const [breaks, unlike] = [shown.flatMap((each) => each.breaks), shown.flatMap((each) => each.unlike)];
  const result: EngineResult = {
    engine: 'firefox',
    version: await context.browser.version(),
    work: breaks.length > 0 ? 'breaks' : unlike.length > 0 ? 'different' : 'alike',
    problems: [...new Set([...breaks, ...unlike])],
  };
  const frames = pages[0]?.frames.map(({ label, png }, index) => ({
    label,
    chrome: png,
    firefox: shown[0]?.seen.frames[index]?.png,
  }));
  return { result, frames: frames ?? [], needsServer: [] };
}

/** Shows the original in `context`, which has the other engine. */
export async function tryInFirefox(
  context: RenderContext,
  source: Source,
  pages: readonly Baseline[],
): Promise<EngineComparison> {
  return compare(context, pages, await Promise.all(pages.map((page) => showOriginal(context, source, page))));
}

/** `seen` is the original in Firefox, which stands in for the page's baseline. */
async function replayAgainst(
  context: RenderContext,
  archive: Archive,
  page: PageRecord,
  seen: Baseline,
): Promise<Replay[]> {
  if (!seen.unverifiable) await runControls(context, storedSource(archive), seen);
  const here = { ...page, errors: seen.errors, unverifiable: seen.unverifiable };
  const replays = waysToOpen(archive, playableCopy(archive.record)).map(async (atlas) => {
    const once = async (): Promise<Replay> => ({ ...(await replayPage(context, atlas, here, seen.frames)), page });
    return confirmed(await once(), once);
  });
  return Promise.all(replays);
}

/** Shows the stored original in Firefox, and holds the copy to it there: from a server and from disk, and for the stranger. */
export async function tryArchiveInFirefox(
  chrome: RenderContext,
  firefox: Browser,
  archive: Archive,
): Promise<EngineComparison> {
  const context = { ...chrome, browser: firefox };
  const { record, files } = archive;
  // Firefox cannot be given a person's gestures.
  const recorded = record.pages.filter(({ play }) => !play);
  const pages = recorded.map((page) => ({ ...page, frames: storedFrames(page, files) }));
  const shown = await Promise.all(pages.map((page) => showOriginal(context, storedSource(archive), page)));
  const replays = (
    await Promise.all(
      recorded.flatMap((page, index) => (shown[index] ? replayAgainst(context, archive, page, shown[index].seen) : [])),
    )
  ).flat();
  const all: Departures[] = [
    ...replays,
    ...(await meetCopy(context, archive, playableCopy(record), { isOtherEngine: true, exploring: chrome })),
  ];

  const needsServer = reasonsToNeedServer(all).map((reason) => `In Firefox: ${reason}`);
  const isExcused = needsServer.length + record.play.needsServer.length > 0;
  const faults = all.filter((each) => departs(each) && !(isExcused && each.way === 'double-click'));
  const doubts = shown.flatMap(({ seen }) => seen.unverifiable ?? []);
  const otherwise = doubts.length > 0 ? 'unverifiable' : undefined;
  const differences = faults.flatMap(({ name, way, symptoms, frames }) =>
    [...symptoms, ...frames].map(
      ({ message }) => `The copy of ${name}${way === 'server' ? '' : ', by double-click'}: ${message}`,
    ),
  );
  const { result, frames } = await compare(context, pages, shown);
  return {
    result: {
      ...result,
      copy: faults.length > 0 ? 'differs' : (otherwise ?? 'identical'),
      doubleClick: isExcused
        ? 'needs-server'
        : faults.some(({ way }) => way === 'double-click')
          ? 'differs'
          : (otherwise ?? 'plays'),
      problems: [...new Set([...differences, ...doubts, ...result.problems])],
    },
    frames: frames.map((frame, index) => ({ ...frame, copy: replays[0]?.rendering.frames[index]?.png })),
    needsServer,
  };
}

/** A copy plays by double-click only if it does in each browser that was tried. */
export function addEngine(verdict: Verdict, { result, needsServer }: EngineComparison): void {
  verdict.browsers.push(result.version);
  verdict.needsServer.push(...needsServer);
  if (verdict.doubleClick === 'plays') verdict.doubleClick = result.doubleClick ?? 'unverifiable';
}
