/** Explores a page again as its visitor comes back, a day later each time, with what the earlier visits have stored. */
import type { RouteStep } from '../browser/conditions.js';
import type { Rendering } from '../browser/render.js';
import type { Explored } from '../explore/explore.js';
import { originOfNews, type Finds, type Origin } from './finds.js';

const MOST_RETURNS = 12;
/** A page may count its visits, and show the same for the first few. */
const DULL_RETURNS = 3;

export interface Returns<T> {
  visits: T[];
  /** The last return still brought something, or the page waits for a later one. */
  stillComing?: Origin;
}

function hasNewFunctions({ functions }: Explored, earlier: readonly Explored[]): boolean {
  return [...functions].some(([id, hasRun]) => hasRun && !earlier.some((visit) => visit.functions.get(id)));
}

/** `seen` is all that the page has been shown so far. `comeBack` explores it after visits that took these routes. */
export async function tryReturns<T extends Explored>(
  first: Explored,
  seen: readonly Rendering[],
  finds: Finds,
  comeBack: (earlierVisits: RouteStep[][]) => Promise<T>,
): Promise<Returns<T>> {
  const { storesUnseen, awaitedVisits } = first.hints;
  const wayOf = ({ routes, wayToState }: Explored): RouteStep[] => (storesUnseen ? routes[0] : wayToState) ?? [];
  const visits: T[] = [];
  const known = new Set(finds.all(seen));
  let [dull, goesOn] = [0, first.state !== '' || storesUnseen];
  while (goesOn) {
    const earlier = [first, ...visits];
    const visit = await comeBack(earlier.map(wayOf));
    visits.push(visit);
    const found = finds.all(visit.renderings);
    dull = found.some((find) => !known.has(find)) || hasNewFunctions(visit, earlier) ? 0 : dull + 1;
    const isAwaited = visits.length < awaitedVisits || (dull < DULL_RETURNS && visit.mayLoadOthers);
    // A visit that leaves the state as it found it is followed only by its like.
    const isUnchanged = visit.state === earlier.at(-1)?.state;
    goesOn = !visit.interruption && (isUnchanged ? storesUnseen && dull === 0 : dull === 0 || isAwaited);
    if (goesOn && visits.length === MOST_RETURNS) {
      return { visits, stillComing: originOfNews(visit.renderings, known) };
    }
    for (const find of found) known.add(find);
  }
  return { visits };
}
