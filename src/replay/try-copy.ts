import type { Archive } from '../archive/open.js';
import type { RenderContext } from '../browser/render.js';
import type { CopyUnderTest } from './copies.js';
import { replayCopy, type Departures, type Replay } from './replay.js';
import { meetCopy } from './stranger.js';

/** All that was seen of a copy in one browser. */
export interface Trials {
  browser: string;
  /** Of the baseline. */
  replays: Replay[];
  /** The stranger's. */
  visits: Departures[];
}

/** The baseline's steps and the stranger's, each from a server and from disk. */
export const RENDERS_OF_A_PAGE = 4;

/** See `replayCopy` for `isBeingMade`. */
export async function tryCopy(
  context: RenderContext,
  archive: Archive,
  tested: CopyUnderTest,
  { isBeingMade = false } = {},
): Promise<Trials> {
  const [replays, visits] = await Promise.all([
    replayCopy(context, archive, tested, { isBeingMade }),
    meetCopy(context, archive, tested, { isBeingMade }),
  ]);
  return { browser: await context.browser.version(), replays, visits };
}
