/** Finds later moments at which a work shows something new, as after a long intro, or has finished drawing itself. */
import type { Visit } from '../../browser/visit.js';
import { amountOfDetail, noveltyOf, recolouredShare } from '../compare/detail.js';
import { isBlank } from '../compare/picture.js';

/** Milliseconds. */
const LATER = [5_000, 9_000, 15_000, 24_000];
/** A timer that is due after the last of those is waited for too, up to this many milliseconds. */
const LATEST = 120_000;
const AFTER_TIMER = 2_000;
/** A screenshot is kept if 35% of its detail is in new places, and it has at least 8 cells of detail. */
const [NOVEL, LEAST_DETAIL] = [0.35, 8];

/** It is also kept if this fraction of its area has a new colour. */
const RECOLOURED = 0.5;

/** A drawing that grows in place has no new places, and is kept if it has this many times the detail. */
const GROWN = 1.15;

function hasGrown(png: Buffer, seen: readonly Buffer[]): boolean {
  const largest = seen.reduce((most, each) => (each.length > most.length ? each : most), Buffer.alloc(0));
  if (largest.length === 0 || png.length <= largest.length) return false;
  return amountOfDetail(png) >= Math.max(LEAST_DETAIL, GROWN * amountOfDetail(largest));
}

function addsTo(seen: readonly Buffer[], png: Buffer): boolean {
  const hasNewDetail = noveltyOf(png, seen) >= NOVEL && amountOfDetail(png) >= LEAST_DETAIL;
  return hasNewDetail || (recolouredShare(png, seen) >= RECOLOURED && !isBlank(png));
}

function isNews(png: Buffer, seen: readonly Buffer[]): boolean {
  if (seen.some((each) => each.equals(png))) return false;
  // Test the last screenshot first. If nothing is new against it, the others need not be decoded.
  return addsTo(seen.slice(-1), png) && addsTo(seen, png);
}

/** Runs the clock on from `now`, after the visit's baseline is done. */
export async function findLaterMoments(visit: Visit, now: number): Promise<number[]> {
  const [seen, found] = [visit.screenshots.map(({ png }) => png), [] as number[]];
  let fullest: { moment: number; png: Buffer } | undefined;
  const look = async (moment: number): Promise<void> => {
    const [png] = await visit.driver.screenshots();
    if (!png) return;
    if (isNews(png, seen)) {
      seen.push(png);
      found.push(moment);
      fullest = undefined;
    } else if (png.length > (fullest?.png.length ?? 0) && hasGrown(png, seen)) fullest = { moment, png };
  };
  const moments = (): number[] => (fullest ? [...found, fullest.moment] : found);
  for (const moment of LATER.filter((each) => each > now)) {
    if (!(await visit.mayChange()) || (await visit.isOverLimit())) return moments();
    await visit.driver.stopDrawing();
    await visit.skip(moment - now);
    await look((now = moment));
  }
  const untilIdle = Math.ceil((await visit.driver.timeUntilIdle()) / 1000) * 1000;
  if (untilIdle > AFTER_TIMER && now + untilIdle <= LATEST) {
    await visit.driver.take({ do: 'leap', ms: untilIdle + AFTER_TIMER });
    await look(now + untilIdle + AFTER_TIMER);
  }
  return moments();
}
