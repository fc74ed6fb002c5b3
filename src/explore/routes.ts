/** The moves that were made in one tab, and the shorter routes that come to the same places. */
import type { RouteStep } from '../browser/conditions.js';

export interface Entry {
  /** See `Move.key`. */
  key: string;
  steps: RouteStep[];
  /** The words on the control. */
  label: string;
  /** The best that it brought. `sample` is new code, or the first try of a group. */
  brought?: 'file' | 'controls' | 'sample';
  cost: number;
}

/** Gives the moves that lead to some state. Most are never needed. */
export type Way = () => Entry[];

/** Those that are `wanted`, each with the earlier moves of its action: they may have moved a counter. */
function withEarlierTries(entries: readonly Entry[], isWanted: (entry: Entry, index: number) => boolean): Entry[] {
  const last = new Map(entries.flatMap((entry, index) => (isWanted(entry, index) ? [[entry.key, index]] : [])));
  return entries.filter(({ key }, index) => index <= (last.get(key) ?? -1));
}

export function stepsOf(entries: readonly Entry[]): RouteStep[] {
  return entries.flatMap(({ steps }) => steps);
}

/** The way to where the tab is now: the last move, and those before it that brought anything. */
export function wayThrough(entries: readonly Entry[]): Way {
  const { length } = entries;
  return () =>
    withEarlierTries(entries.slice(0, length), ({ brought }, index) => Boolean(brought) || index === length - 1);
}

/** What the copy is taken through: each move that brought a file or led to one, and others up to a cost of `sample`. */
export function routeThrough(entries: readonly Entry[], sample: number): Entry[] {
  const lastFile = entries.findLastIndex(({ brought }) => brought === 'file');
  const unpaid = new Map<string, number>();
  let left = sample;
  return withEarlierTries(entries, ({ key, brought, cost }, index) => {
    const price = cost + (unpaid.get(key) ?? 0);
    const isNeeded = brought === 'file' || (brought === 'controls' && index < lastFile);
    const isSampled = !isNeeded && brought !== undefined && price <= left;
    if (isSampled) left -= price;
    unpaid.set(key, isNeeded || isSampled ? 0 : price);
    return isNeeded || isSampled;
  });
}
