/**
 * Measures how much of one image is lost in another, in the order that a viewer would rank the losses. Each cell is
 * weighted by its detail, so a row of icons outweighs the plain field behind it. Nearby changed cells form a patch,
 * such as a paragraph or a panel. A patch that keeps most of its detail is "altered", like text in another typeface.
 * Otherwise it is "gone". The ranking counts all that is gone and a small part of what is altered.
 */
import { percent } from '../../util/words.js';
import { CELL, detailOf, type DetailMap } from './detail.js';
import { eachDifference } from './difference.js';
import { backgroundOf, decodePicture, pixelsOf, type Box, type Picture } from './picture.js';

/** A shift of up to this many pixels is hardly noticeable. */
const NUDGE = 12;
const MAX_SAMPLES = 80;

/** The fraction of edges in `cells` that reappear in the second image under one common small shift. */
function nudgedShare(first: Picture, second: Picture, cells: readonly number[]): number {
  const [{ width, height }, before, after] = [first, pixelsOf(first), pixelsOf(second)];
  const columns = Math.ceil(width / CELL);
  const edgeIn = (cell: number): number[] => {
    const [left, top] = [(cell % columns) * CELL, Math.floor(cell / columns) * CELL];
    for (let y = top; y < Math.min(top + CELL, height - 1); y++) {
      for (let at = y * width + left; at < y * width + Math.min(left + CELL, width - 1); at++) {
        if (before[at] !== before[at + 1] && before[at] !== before[at + width]) return [at];
      }
    }
    return [];
  };
  const edges = cells.flatMap(edgeIn);
  const samples = edges.filter((_, index) => index % Math.ceil(edges.length / MAX_SAMPLES) === 0);
  const isAt = (at: number, by: number): boolean =>
    [0, 1, width].every((near) => before[at + near] === after[at + near + by]);
  let most = 0;
  for (let down = -NUDGE; down <= NUDGE; down++) {
    for (let across = -NUDGE; across <= NUDGE; across++) {
      if (down !== 0 || across !== 0) {
        most = Math.max(most, samples.filter((at) => isAt(at, down * width + across)).length);
      }
    }
  }
  return most / Math.max(1, samples.length);
}

/** Each is a fraction of the visible detail, from 0 to 1. */
export interface Loss {
  /** The combined figure, for ranking. It is 0 only if no pixel differs. */
  share: number;
  gone: number;
  /** It has moved or changed its look. */
  altered: number;
}

/** The weight of a cell of flat colour, relative to one with an edge. */
const FLAT = 0.002;
/** Changed cells at most this far apart belong to one patch. */
const PATCH_GAP = 3;
/** A patch that keeps this fraction of its detail counts as only altered: typefaces differ that much in width. */
const STILL_THERE = 0.75;
/** The weights of altered detail: slightly shifted, otherwise changed, and changed along with the background colour. */
const [NUDGED, ALTERED, ALTERED_WITH_BACKGROUND] = [0.02, 0.12, 0.6];

/** Two backgrounds within this many levels per channel look the same. */
const SAME_BACKGROUND = 16;

function isSameBackground(first: Picture, second: Picture): boolean {
  const [a, b] = [backgroundOf(first), backgroundOf(second)];
  return [0, 8, 16].every((shift) => Math.abs(((a >>> shift) & 255) - ((b >>> shift) & 255)) <= SAME_BACKGROUND);
}

/** Groups cells into patches by flood fill. Empties `changed`. */
function* patchesOf(changed: Set<number>, { columns }: DetailMap): Generator<number[]> {
  for (const first of changed) {
    const patch = [first];
    changed.delete(first);
    for (const cell of patch) {
      const x = cell % columns;
      for (let down = -PATCH_GAP; down <= PATCH_GAP; down++) {
        for (let across = -Math.min(PATCH_GAP, x); across <= Math.min(PATCH_GAP, columns - 1 - x); across++) {
          if (changed.delete(cell + down * columns + across)) patch.push(cell + down * columns + across);
        }
      }
    }
    yield patch;
  }
}

export function measureLoss(before: Buffer, after: Buffer, ignored: readonly Box[] = []): Loss {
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
  const shareOf = (part: number): number => Math.min(1, part / whole);
  const counts = isSameBackground(first, second) ? ALTERED : ALTERED_WITH_BACKGROUND;
  return {
    share: shareOf(gone + counts * (altered - nudged) + NUDGED * nudged),
    gone: shareOf(gone),
    altered: shareOf(altered),
  };
}

/** A fraction below this is not mentioned next to the other one. */
const SLIGHT = 0.02;

/**
 * Completes the sentence "Without it, ...". Format 1 stored no `gone`, and its `share` is a fraction of the drawn area.
 */
export function describeLoss({ share, gone, altered = 0 }: { share: number; gone?: number; altered?: number }): string {
  if (gone === undefined) return `${percent(share)} of what is drawn changes`;
  const changes = 'moves or changes its look';
  if (gone < SLIGHT && altered > gone) return `${percent(altered)} of the visible detail ${changes}`;
  const lost = `${percent(gone)} of the visible detail is gone`;
  return altered < SLIGHT ? lost : `${lost}, and ${percent(altered)} ${changes}`;
}
