/** What the parts of the search pass to each other. None of it needs a browser. */
import type { RouteStep } from '../browser/conditions.js';
import type { Candidate } from '../page/actions.js';
import type { Read } from '../page/api.js';

/** `window` is 0 for the tab's own, and counts its pop-ups from 1. */
export type WindowCandidate = Candidate & { window: number };

/** What a move brought that no earlier one had. */
export interface News {
  /** Files and pages. */
  hasFile: boolean;
  hasControls: boolean;
  hasCode: boolean;
  /** Some controls have come into view, if only again. */
  hasShown: boolean;
  /** See `Coverage.add`. */
  uncovered: readonly string[];
  /** What the work's code asked the browser for meanwhile. */
  reads: readonly Read[];
  /** A box can be scrolled further. */
  hasMore: boolean;
  cost: number;
}

export function isFruitful({
  hasFile,
  hasControls,
  hasCode,
}: Pick<News, 'hasFile' | 'hasControls' | 'hasCode'>): boolean {
  return hasFile || hasControls || hasCode;
}

/** The queue takes the lowest first. */
export const RANK = {
  /** A control that has loaded something, after another that may have changed what it loads. */
  followUp: 0,
  /** What has just brought something. */
  repeat: 1,
  /** Time, before the first gesture can end what the work does by itself. */
  untouched: 2,
  unlike: 3,
  /** Further members of a group that has loaded nothing. */
  alike: 4,
  /** Time again, and elements that have no listener of their own. */
  later: 5,
  /** What has stopped bringing anything, and runs beside a block that never has. */
  retry: 6,
  /** A long jump, which may leave the work in a state that no visitor sees. */
  last: 7,
} as const;

/** A step that is taken so many times before the page is looked at again. */
export interface Move {
  rank: number;
  step: RouteStep;
  times: number;
  /** The same for all moves of one action. */
  key: string;
  /** For a gesture. */
  candidate?: WindowCandidate;
  isFirstTry?: boolean;
  isFirstOfGroup?: boolean;
  record(news: News): void;
  miss?(how: 'covered' | 'gone'): void;
}
