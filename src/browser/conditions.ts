import type { Action } from '../page/actions.js';
import type { PlayedInput, PlayOpening } from '../page/played-steps.js';

/** Everything about a render that is fixed so that it can be repeated. */
export interface Conditions {
  seed: number;
  /** ISO 8601. */
  date: string;
  timeZone: string;
  locale: string;
  viewport: { width: number; height: number };
  /** The edition of the checker's clock. The second also governs Web Audio, and passes time in slices. */
  clock: 1 | 2;
  /** See `ChromeTab.setDrawn`. The baselines of version 0.1.0 were taken without. */
  awaitsFrames?: boolean;
}

/** How a visitor's screen departs from the plain one, apart from its size. */
export interface ScreenVariation {
  /** Device pixels to a CSS pixel. */
  scale?: number;
  /** The visitor prefers a dark scheme. */
  isDark?: boolean;
  /** The visitor prefers less motion, or more contrast. */
  reducesMotion?: boolean;
  raisesContrast?: boolean;
  /** The screen is one to touch, with no pointer that hovers. */
  isTouch?: boolean;
}

/** Departures from the plain render. */
export interface Variation extends ScreenVariation {
  /** Off, to see what is left without them. */
  scripts?: boolean;
  /** On, to watch what the work does. */
  probe?: boolean;
  /** With the probe: on, if the page will be surveyed. Each change to the document is then noted, which slows it. */
  survey?: boolean;
  /** With the probe: prefixed names that have no effect when a script sets them. */
  ignoredStyles?: readonly string[];
  /** With the probe: see `ProbeSettings.lostPictures`. */
  lostPictures?: readonly string[];
  /** See `ClockSettings.shift`. */
  shift?: number;
  /** On, to find what the page invites and to follow a route. */
  explorer?: boolean;
  /** On, for our own page that encodes a film. */
  encoder?: boolean;
  /** Measures which functions run or, at more cost, which of their blocks. */
  coverage?: 'functions' | 'blocks';
  /** A pop-up is shown if its address passes this. Otherwise it is only noted. */
  mayPopUp?: (url: string) => boolean;
}

export const DEFAULT_CONDITIONS: Conditions = {
  seed: 1,
  date: '2020-06-15T10:09:30.000Z',
  timeZone: 'UTC',
  locale: 'en-US',
  viewport: { width: 1000, height: 700 },
  clock: 2,
  awaitsFrames: true,
};

export const DAY = 86_400_000;

/** The date of the conditions, so many milliseconds later. */
export function dateAfter({ date }: Conditions, ms: number): string {
  return new Date(Date.parse(date) + ms).toISOString();
}

export const KEYS = ['a', 'ArrowRight', 'ArrowUp', 'Space', 'Enter'] as const;

export type Input =
  | { do: 'hover' | 'click' | 'drag' | 'wheel'; x: number; y: number }
  | { do: 'key'; key: (typeof KEYS)[number] }
  | { do: 'scroll'; x?: number; y: number };

/** A score is a list of these: what a visitor does, and when a picture is taken. Every replay follows the original's. */
export type Step =
  | Input
  | PlayOpening
  | { do: 'hand'; input: PlayedInput }
  | { do: 'wait'; ms: number }
  /** As `wait`, but with few animation frames, as on a slow computer. */
  | { do: 'skip'; ms: number }
  | { do: 'frame'; label: string };

/** A route is a list of these: what exploring did. It names no point on the screen, so it suits any screen. */
export type RouteStep =
  /** `window` is 0 for the tab's own, and counts its pop-ups from 1. */
  (
    | (Action & { window: number })
    | { do: 'run'; ms: number; frameLength: number }
    /** To the last timer that is set, and at least this far. Only the look ahead and stored routes have it. */
    | { do: 'leap'; ms: number }
    /** As a leap, but just this far. */
    | { do: 'hop'; ms: number }
    /** As a hop, but slow loops keep their pace. Only stored routes have it. */
    | { do: 'doze'; ms: number }
  ) & {
    /** It made the page try to go to another. */
    leaves?: boolean;
  };

/** A page that a visitor passes on the way to another, and what they do there. */
export interface Passage {
  url: string;
  route: RouteStep[];
}
