/** Chooses the screenshots that stand for a work: developed, unlike each other, and of its restoration if it has one. */
import type { Files } from '../archive/examination.js';
import type { ArchiveRecord, Examination, PageRecord } from '../archive/record.js';
import { isRestored } from '../archive/restored.js';
import { amountOfDetail, noveltyOf, recolouredShare } from '../capture/compare/detail.js';
import { closeUpOf, isBlank, sizeOfPng } from '../capture/compare/picture.js';
import { nameOfUrl } from '../capture/lookups.js';
import { readBody } from '../util/body.js';
import { uniqueBy } from '../util/collections.js';

export interface Portrait {
  label: string;
  png: Buffer;
  /** The empty space around a small drawing has been cut away. */
  isCloseUp?: boolean;
}

interface Candidate extends Portrait {
  /** Taken on the start page before any input. */
  isOpening: boolean;
  isPlayed: boolean;
  detail: number;
}

/** Decoding takes about 15 ms each, so only the largest files are looked at. */
const MAX_CANDIDATES = 8;
/** A screenshot with less than this fraction of the richest one's detail shows too little of the work. */
const DEVELOPED = 0.1;
/** A screenshot must differ from those already chosen by this fraction of its detail or area. */
const UNLIKE = 0.05;

/** Undefined for a file of a damaged archive. */
function detailIn(png: Buffer, { width, height }: Examination['conditions']['viewport']): number | undefined {
  const size = sizeOfPng(png);
  try {
    return size?.width === width && size.height === height ? amountOfDetail(png) : undefined;
  } catch {
    return undefined;
  }
}

function candidatesIn(pages: readonly PageRecord[], { conditions }: Examination, files: Files): Candidate[] {
  const all = pages.flatMap(({ url, frames, play }, index) =>
    frames.flatMap(({ label, path }) => {
      const [body, isFurtherPage] = [files.get(path), index > 0 && !play];
      const named = isFurtherPage ? `${nameOfUrl(url)}, ${label}` : label;
      const isOpening = index === 0 && label.startsWith('at ');
      return body ? { body, label: named, isOpening, isPlayed: play !== undefined, isFurtherPage } : [];
    }),
  );
  const distinct = uniqueBy(all, ({ body }) => body.sha512);
  const opening = distinct.filter(({ isOpening }) => isOpening).slice(-2);
  const ranked = distinct.toSorted(
    (a, b) => +b.isPlayed - +a.isPlayed || +a.isFurtherPage - +b.isFurtherPage || b.body.size - a.body.size,
  );
  const kept = [...new Set([...opening, ...ranked])].slice(0, MAX_CANDIDATES);
  return distinct
    .filter((each) => kept.includes(each))
    .flatMap(({ body, ...rest }) => {
      const png = readBody(body);
      const detail = detailIn(png, conditions.viewport);
      return detail === undefined ? [] : { ...rest, png, detail };
    });
}

/** A work of plain colours has no detail. It is then shown by its colours, and last by the one that a blank page has. */
function developed(candidates: readonly Candidate[]): Candidate[] {
  const richest = Math.max(0, ...candidates.map(({ detail }) => detail));
  if (richest >= 1) return candidates.filter(({ detail }) => detail >= DEVELOPED * richest);
  const drawn = candidates.filter(({ png }) => !isBlank(png));
  return drawn.length > 0 ? drawn : candidates.slice(-1);
}

/** The lead picture first, and then the others in the order in which they were taken. */
function choose(candidates: readonly Candidate[], most: number): Portrait[] {
  const pool = developed(candidates);
  const [lead] = pool.toReversed().sort((a, b) => +b.isOpening - +a.isOpening || b.detail - a.detail);
  if (!lead) return [];
  const chosen = [lead];
  while (chosen.length < most) {
    const seen = chosen.map(({ png }) => png);
    const [next] = pool
      // An earlier stage of the lead picture adds nothing.
      .filter((each) => !chosen.includes(each) && !(each.isOpening && each.detail < lead.detail / 2))
      .map((each) => ({ each, news: Math.max(noveltyOf(each.png, seen), recolouredShare(each.png, seen)) }))
      .filter(({ news }) => news >= UNLIKE)
      .sort((a, b) => +b.each.isPlayed - +a.each.isPlayed || b.news - a.news);
    if (!next) break;
    chosen.push(next.each);
  }
  return [lead, ...pool.filter((each) => each !== lead && chosen.includes(each))];
}

export function shownPagesOf(record: Examination | ArchiveRecord): PageRecord[] {
  return 'format' in record && isRestored(record) ? record.restored.pages : record.pages;
}

/** Up to `most`, the best first. Empty if no screenshot could be taken. */
export function portraitsOf(record: Examination | ArchiveRecord, files: Files, most: number): Portrait[] {
  return choose(candidatesIn(shownPagesOf(record), record, files), most).map(({ label, png }) => {
    const closeUp = closeUpOf(png);
    return { label, png: closeUp ?? png, isCloseUp: closeUp !== undefined };
  });
}

/** What a visitor first sees of the unrestored work, even if that is blank. */
export function unrestoredPortrait({ pages: [page] }: Examination, files: Files, like: Portrait): Portrait | undefined {
  const frames = page?.frames ?? [];
  const frame =
    frames.find(({ label }) => label === like.label) ?? frames.findLast(({ label }) => label.startsWith('at '));
  const body = files.get(frame?.path ?? '');
  return frame && body && { label: frame.label, png: readBody(body) };
}
