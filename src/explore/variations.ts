/** The other conditions under which a page is opened: other random numbers, dates and screens, and return visits. */
import { DAY, type Conditions, type RouteStep, type ScreenVariation } from '../browser/conditions.js';

export interface Variation extends ScreenVariation, Partial<Pick<Conditions, 'viewport'>> {
  /** See `ClockSettings.shift`. It moves the date too. */
  shift: number;
  /** See `RenderRequest.earlierVisits`. */
  earlierVisits?: RouteStep[][];
}

/** The baseline has the shift 0, so between the two each coin has fallen both ways. */
export const FIRST_VARIATION: Variation = { shift: 0.5 };

export const MOST_VARIATIONS = 64;
const PHONE = { width: 360, height: 740 };
const WIDE = { width: 2560, height: 1440 };
/** The first two change every trait between them. The rest take the traits apart. */
const SCREENS: Omit<Variation, 'shift'>[] = [
  { viewport: PHONE, scale: 3, isTouch: true, isDark: true, reducesMotion: true, raisesContrast: true },
  { viewport: WIDE, scale: 2 },
  { viewport: { width: 800, height: 1100 }, scale: 2, isTouch: true },
  { isDark: true },
  { viewport: PHONE },
  { viewport: WIDE, isDark: true },
  { scale: 2 },
  { scale: 3 },
];

/**
 * 1/4, 3/4, 0, 1/8, 5/8, ... Fresh seeds could repeat a choice by accident. Each of these falls halfway between two
 * earlier ones, so a choice among n is exhausted after about n.
 */
function shiftAt(index: number): number {
  const bits = [...(index < 2 ? index + 2 : index + 1).toString(2)].reverse().join('');
  return index === 2 ? 0 : parseInt(bits, 2) / 2 ** bits.length;
}

/** Varies only what the page was seen to read. `undefined` when there is nothing left to vary. */
export function variationAt(index: number, reads: { chanceOrDate: boolean; screen: boolean }): Variation | undefined {
  const screen = reads.screen ? SCREENS[index] : undefined;
  if (reads.chanceOrDate) return { ...screen, shift: shiftAt(index) };
  return screen && { ...screen, ...FIRST_VARIATION };
}

/** The date moves through the week, the year and the day at once. */
export function conditionsFor(
  conditions: Conditions,
  { shift, viewport = conditions.viewport }: Variation,
): Conditions {
  const later = Math.round(shift * 366) * DAY + Math.round(shift * (DAY - 4_321_987));
  return { ...conditions, viewport, date: new Date(Date.parse(conditions.date) + later).toISOString() };
}
