import type { Archive } from '../archive/open.js';
import type { PageRecord } from '../archive/record.js';
import { render, type RenderContext, type Rendering } from '../browser/render.js';
import type { BaselineFrame } from '../capture/capture.js';
import { nameOfUrl } from '../capture/lookups.js';
import { Atlas } from './atlas.js';
import type { CopyUnderTest } from './copies.js';
import { compareFrames, storedFrames, type FrameDifference } from './frames.js';
import { findRefusal, findSymptoms, type Symptom } from './symptoms.js';
import type { Difference } from './verdict.js';

/** How one page of a copy, opened in one way, departed from the original. */
export interface Departures {
  page: PageRecord;
  name: string;
  way: Difference['way'];
  symptoms: Symptom[];
  frames: FrameDifference[];
  /** See `findRefusal`. */
  refusal?: string;
}

export interface Replay extends Departures {
  baseline: BaselineFrame[];
  rendering: Rendering;
  /** Its frames depart, and no second try has confirmed that. */
  isUnconfirmed?: boolean;
}

export function departs({ frames, symptoms }: Pick<Departures, 'frames' | 'symptoms'>): boolean {
  return frames.length > 0 || symptoms.length > 0;
}

/** The browser has said that it forbids something on disk. No busy machine causes that, so one try shows the need of a server. */
export function isForbidden({ way, symptoms }: Pick<Departures, 'way' | 'symptoms'>): boolean {
  return way === 'double-click' && symptoms.some(({ isForbiddenOnDisk }) => isForbiddenOnDisk);
}

/** What the first of two tries showed and the second did too. */
function inBoth<T extends Pick<Departures, 'frames' | 'symptoms'>>(first: T, second: T): T {
  return {
    ...first,
    symptoms: first.symptoms.filter(({ message }) => second.symptoms.some((each) => each.message === message)),
    frames: first.frames.filter(({ frame }) => second.frames.some((each) => each.frame === frame)),
  };
}

/**
 * A busy machine can spoil one try, so a departure counts only if it comes twice. It gets three tries to do so, or a
 * copy that fails every other time would pass.
 */
export async function confirmed<T extends Pick<Departures, 'frames' | 'symptoms'>>(
  first: T,
  again: () => Promise<T>,
): Promise<T> {
  if (!departs(first)) return first;
  const second = await again();
  if (departs(inBoth(first, second))) return inBoth(first, second);
  const third = await again();
  // Three tries that each go wrong in another way are no accident either.
  return [inBoth(first, third), inBoth(second, third)].find(departs) ?? (departs(second) ? third : second);
}

function compared(
  context: RenderContext,
  atlas: Atlas,
  page: PageRecord,
  baseline: BaselineFrame[],
  rendering: Rendering,
): Replay {
  return {
    page,
    name: nameOfUrl(page.url),
    way: atlas.way,
    baseline,
    rendering,
    refusal: findRefusal(rendering, atlas.root),
    symptoms: findSymptoms(
      page.errors.map(({ message }) => message),
      rendering,
      atlas.root,
    ),
    frames: page.unverifiable ? [] : compareFrames(baseline, rendering.frames, context.conditions.viewport),
  };
}

/** Follows a page's score in the copy, and compares with `baseline`. */
export async function replayPage(
  context: RenderContext,
  atlas: Atlas,
  page: PageRecord,
  baseline: BaselineFrame[],
): Promise<Replay> {
  const request = { ...(await atlas.requestFor(page)), purpose: 'replay' };
  return compared(context, atlas, page, baseline, await render(context, request, page.score));
}

/** From a server and, unless the copy is known to need one, from disk. */
export function waysToOpen(archive: Archive, tested: CopyUnderTest): Atlas[] {
  const ways: Difference['way'][] = tested.copy.needsServer.length > 0 ? ['server'] : ['server', 'double-click'];
  return ways.map((way) => new Atlas(archive, tested, way));
}

/** While a copy `isBeingMade`, it is not yet known whether the original repeats, so frames that depart are left unconfirmed. */
export function replayCopy(
  context: RenderContext,
  archive: Archive,
  tested: CopyUnderTest,
  { only = tested.pages, isBeingMade = false }: { only?: readonly PageRecord[]; isBeingMade?: boolean } = {},
): Promise<Replay[]> {
  const atlases = waysToOpen(archive, tested);
  const replay = async (page: PageRecord, atlas: Atlas): Promise<Replay> => {
    const once = (): Promise<Replay> => replayPage(context, atlas, page, storedFrames(page, archive.files));
    const first = await once();
    if (isBeingMade && isForbidden(first)) return first;
    return isBeingMade && first.frames.length > 0 ? { ...first, isUnconfirmed: true } : confirmed(first, once);
  };
  const pages = only.filter(({ interrupted }) => !interrupted);
  return Promise.all(pages.flatMap((page) => atlases.map((atlas) => replay(page, atlas))));
}
