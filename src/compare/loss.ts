/**
 * How much of a picture is lost in another, as an eye would rank it.
 * 1. Each cell weighs by its detail, so that a row of icons outweighs the plain field behind it.
 * 2. Changed cells that lie near each other make a patch: a paragraph, a drawing, a panel.
 * 3. A patch that still has about as much detail has been altered, as text is by another typeface. One that has little left is gone.
 * 4. The figure for ranking is all that is gone, and a small part of what is altered: least, if it has only been nudged.
 */
import { CELL, detailOf, type DetailMap } from './detail.js';
import { eachDifference } from './difference.js';
import { nudgedShare } from './nudge.js';
import { backgroundOf, decodePicture, type Box, type Picture } from './picture.js';

/** Each is a share of the visible detail, from 0 to 1. */
export interface Loss {
  /** For ranking. It is 0 only if no pixel differs. */
  share: number;
  gone: number;
  /** It has moved or changed its look. */
  altered: number;
}

/** What a cell of flat colour weighs beside one with an edge. */
const FLAT = 0.002;
/** Cells between two that still belong to one patch. */
const REACH = 3;
/** A patch that keeps this share of its detail has lost none: typefaces differ so much in width. */
const STILL_THERE = 0.75;
/** What altered detail counts for. It is more where the ground itself has changed, since then nothing looks as it did. */
const [NUDGED, ALTERED, ALTERED_ON_OTHER_GROUND] = [0.02, 0.12, 0.6];

/** Levels of one channel within which two grounds look the same. */
const SAME_GROUND = 16;

function isSameGround(first: Picture, second: Picture): boolean {
  const [a, b] = [backgroundOf(first), backgroundOf(second)];
  return [0, 8, 16].every((shift) => Math.abs(((a >>> shift) & 255) - ((b >>> shift) & 255)) <= SAME_GROUND);
}

/** Empties `changed`. */
function* patchesOf(changed: Set<number>, { columns }: DetailMap): Generator<number[]> {
  for (const first of changed) {
    const patch = [first];
    changed.delete(first);
    for (const cell of patch) {
      const x = cell % columns;
      for (let down = -REACH; down <= REACH; down++) {
        for (let across = -Math.min(REACH, x); across <= Math.min(REACH, columns - 1 - x); across++) {
          if (changed.delete(cell + down * columns + across)) patch.push(cell + down * columns + across);
        }
      }
    }
    yield patch;
  }
}

/** `leastDetail`, in cells, keeps the loss of a lone spinner from counting as the loss of a whole work. */
export function measureLoss(before: Buffer, after: Buffer, ignored: readonly Box[] = [], leastDetail = 0): Loss {
  if (before.equals(after)) return { share: 0, gone: 0, altered: 0 };
  const [was, is] = [detailOf(before, ignored), detailOf(after, ignored)];
  const [first, second] = [decodePicture(before), decodePicture(after)];
  const changed = new Set<number>();
  eachDifference(first, second, ignored, (x, y) => {
    changed.add(Math.floor(y / CELL) * was.columns + Math.floor(x / CELL));
  });
  let whole = was.detail.reduce((total, each) => total + each, 0);
  let [gone, altered, nudged] = [0, 0, 0];
  for (const patch of patchesOf(changed, was)) {
    const detailIn = ({ detail }: DetailMap): number => patch.reduce((total, cell) => total + (detail[cell] ?? 0), 0);
    const [had, has, flat] = [detailIn(was), detailIn(is), patch.length * FLAT];
    const lost = had === 0 ? 0 : Math.max(0, 1 - has / (had * STILL_THERE));
    const weight = Math.max(had, has) + flat;
    gone += lost * weight;
    altered += (1 - lost) * weight;
    if (lost < 1) nudged += (1 - lost) * weight * nudgedShare(first, second, patch);
    whole += weight - had;
  }
  if (gone + altered === 0) return { share: 0, gone: 0, altered: 0 };
  const shareOf = (part: number): number => Math.min(1, part / Math.max(whole, leastDetail));
  const counts = isSameGround(first, second) ? ALTERED : ALTERED_ON_OTHER_GROUND;
  return {
    share: shareOf(gone + counts * (altered - nudged) + NUDGED * nudged),
    gone: shareOf(gone),
    altered: shareOf(altered),
  };
}
