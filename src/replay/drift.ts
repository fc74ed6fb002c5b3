/** Says why a replay departs from its baseline, by also showing the stored original in today's browser. */
import type { Archive } from '../archive/open.js';
import type { PageRecord } from '../archive/record.js';
import { storedSource } from '../archive/stored-source.js';
import { render, type Rendering, type RenderContext } from '../browser/render.js';
import type { FontUse } from '../browser/visit.js';
import { looksAlike } from '../compare/alike.js';
import { describeEnvironment } from '../examine/work.js';
import { list } from '../words.js';
import { compareFrames } from './frames.js';
import { departs, type Replay } from './replay.js';
import { gist } from './symptoms.js';
import type { Verdict } from './verdict.js';

export interface Diagnosis {
  /** The replays without the differences that are only another browser's smoothing. */
  replays: Replay[];
  /** The frames so forgiven. */
  smoothedFrames: number;
  /** What has changed about the browser, the system and the fonts. */
  drift: string[];
  cause: NonNullable<Verdict['cause']>;
}

interface Today extends Rendering {
  fonts: FontUse[];
}

async function showOriginal(context: RenderContext, archive: Archive, page: PageRecord): Promise<Today> {
  let fonts: FontUse[] = [];
  const rendering = await render(
    context,
    { source: storedSource(archive), url: page.url, approach: page.approach, probe: true },
    async (visit) => {
      await visit.perform(page.score);
      fonts = await visit.fonts();
    },
  );
  return { ...rendering, fonts };
}

async function describeDrift(
  context: RenderContext,
  { record }: Archive,
  today: readonly Today[],
): Promise<{ drift: string[]; isOnlySystem: boolean }> {
  const [then, now] = [record.environment, await describeEnvironment(context, today)];
  const fonts = today
    .flatMap((page) => page.fonts)
    .flatMap(({ families, faces, sample }) => {
      const earlier = record.fonts.find((font) => font.sample === sample && font.asked.join() === families.join());
      const [was, is] = [earlier?.drawn ?? faces, faces].map((each) =>
        list([...new Set(each.map(({ family }) => family))].sort()),
      );
      return was === is ? [] : [`Text that asks for ${families[0]} was drawn in ${was}, and is now drawn in ${is}.`];
    });
  const drift = [
    ...(then.browser === now.browser ? [] : [`The browser was ${then.browser}, and is now ${now.browser}.`]),
    ...(then.os === now.os ? [] : [`The system was ${then.os}, and is now ${now.os}.`]),
    ...new Set(fonts),
  ];
  return { drift, isOnlySystem: then.browser === now.browser && fonts.length === 0 };
}

/** Within today's browser the comparison stays strict. */
function followsOriginal(context: RenderContext, replay: Replay, today: Today): boolean {
  const expected = replay.baseline.map((frame, index) => ({
    ...frame,
    png: today.frames[index]?.png ?? Buffer.alloc(0),
  }));
  const isShared = (error: string | undefined): boolean => today.errors.some(({ message }) => gist(message) === error);
  return (
    compareFrames(expected, replay.rendering.frames, context.conditions.viewport).length === 0 &&
    replay.symptoms.every(({ error }) => isShared(error))
  );
}

/** `hasOriginal` is false for a restored copy, which has none but its own baseline. */
export async function diagnose(
  context: RenderContext,
  archive: Archive,
  replays: readonly Replay[],
  { hasOriginal }: { hasOriginal: boolean },
): Promise<Diagnosis | undefined> {
  const pages = [...new Set(replays.filter(departs).map(({ page }) => page))];
  if (pages.length === 0) return undefined;
  // For a restored copy the original is shown only to learn which fonts it gets today.
  const originals = hasOriginal
    ? pages
    : archive.record.pages.filter(({ url, interrupted }) => !interrupted && pages.some((page) => page.url === url));
  const today = new Map(
    await Promise.all(originals.map(async (page) => [page, await showOriginal(context, archive, page)] as const)),
  );
  const { drift, isOnlySystem } = await describeDrift(context, archive, [...today.values()]);
  // The system's name changes with each kernel update. That excuses nothing where no original can vouch for the copy.
  const hasDrifted = hasOriginal ? drift.length > 0 : !isOnlySystem;
  const isFaithful = (replay: Replay): boolean => {
    const original = hasOriginal ? today.get(replay.page) : undefined;
    return !original || followsOriginal(context, replay, original);
  };
  const faithful = new Set(replays.filter((replay) => departs(replay) && isFaithful(replay)));
  const forgiven = replays.map((replay) => {
    if (!hasDrifted || !faithful.has(replay)) return replay;
    return {
      ...replay,
      frames: replay.frames.filter(
        ({ evidence }) => !evidence || !looksAlike(evidence.baseline, evidence.replay, evidence.ignored),
      ),
    };
  });
  const framesOf = (all: readonly Replay[]): number =>
    all.filter(({ way }) => way === 'server').flatMap(({ frames }) => frames).length;
  const isCopyAtFault = replays.some((replay) => departs(replay) && !faithful.has(replay));
  const cause = isCopyAtFault ? 'copy' : hasDrifted ? 'environment' : hasOriginal ? 'unknown' : 'copy';
  return { replays: forgiven, smoothedFrames: framesOf(replays) - framesOf(forgiven), drift, cause };
}
