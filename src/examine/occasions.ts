/** Explores a page again with other luck, on other dates and screens, and on later visits, where that could bring something. */
import { dateAfter, DAY, type Conditions, type RouteStep, type ScreenVariation } from '../browser/conditions.js';
import type { RenderContext, Rendering, RenderRequest } from '../browser/render.js';
import { explore, type Explored, type ExplorePlan } from '../explore/explore.js';
import { sum } from '../lists.js';
import { Finds, originOfNews, type Origin } from './finds.js';
import { tryReturns } from './returns.js';

/** The luck of a page's first exploring. The baseline has the shift 0, so between them each coin has fallen both ways. */
export const FIRST_SHIFT = 0.5;
/** The last round tries 32 shifts, which with the earlier ones meets every outcome of a choice among 64. */
const MOST_ROUNDS = 6;
/** A branch that chance or the date decides is waited for over 16 shifts: one in each month, and in each two hours. */
const ROUNDS_FOR_LEADS = 4;
const ROUNDS_FOR_QUERIES = 2;
/** Gestures that such waiting may take in all. */
const GESTURES_FOR_LEADS = 400;

type Screen = ScreenVariation & Partial<Pick<Conditions, 'viewport'>>;

type Circumstances = Screen & Pick<RenderRequest, 'earlierVisits'> & { shift: number };

type Trait = keyof Explored['hints']['screen'];

const SCREENS: Record<Trait, Screen[]> = {
  size: [
    { viewport: { width: 360, height: 740 } },
    { viewport: { width: 2560, height: 1440 } },
    { viewport: { width: 800, height: 1100 } },
  ],
  density: [{ scale: 2 }, { scale: 3 }],
  scheme: [{ isDark: true }],
  motion: [{ reducesMotion: true }],
  contrast: [{ raisesContrast: true }],
  touch: [{ isTouch: true }],
};

export interface Occasion extends Explored {
  shift: number;
}

export interface Occasions {
  visits: Occasion[];
  seeds: number;
  screens: number;
  returns: number;
  /** From where the last seeds, and the last returns, were still bringing something. */
  stillComing: { seeds?: Origin; returns?: Origin };
}

export function noOccasions(): Occasions {
  return { visits: [], seeds: 0, screens: 0, returns: 0, stillComing: {} };
}

/** Moves through the week, the year and the day at once. */
function shiftDate(conditions: Conditions, shift: number): string {
  return dateAfter(conditions, Math.round(shift * 366) * DAY + Math.round(shift * (DAY - 4_321_987)));
}

export async function exploreOccasion(
  context: RenderContext,
  request: RenderRequest,
  plan: ExplorePlan,
  { shift, viewport = context.conditions.viewport, ...rest }: Circumstances,
): Promise<Occasion> {
  const conditions = { ...context.conditions, viewport, date: shiftDate(context.conditions, shift) };
  return { ...(await explore({ ...context, conditions }, { ...request, ...rest, shift }, plan)), shift };
}

function traitsReadIn(visits: readonly Occasion[]): Trait[] {
  return (Object.keys(SCREENS) as Trait[]).filter((trait) => visits.some(({ hints }) => hints.screen[trait]));
}

/** Each screen in which two or more of the traits are changed. */
function mixturesOf(traits: readonly Trait[]): Screen[] {
  const all = traits.reduce<Screen[]>(
    (sofar, trait) => [{}, ...SCREENS[trait]].flatMap((screen) => sofar.map((each) => ({ ...each, ...screen }))),
    [{}],
  );
  return all.filter((screen) => Object.keys(screen).length > 1);
}

/** Gives a way to explore the page again, for what is not among the renderings that have been `seen`. */
type ExploreBeyond = (seen: readonly Rendering[]) => (circumstances: Circumstances) => Promise<Occasion>;

function narrowed(plan: ExplorePlan, { hints }: Occasion, known: readonly string[]): ExplorePlan {
  const { dullFamilies: skip, elusiveFamilies: elusive, favourites, hasLateLoads } = hints;
  // Where waiting brought nothing, only controls that are new to this occasion are worth the visit.
  return { ...plan, known, skip, elusive, favourites, span: hasLateLoads ? plan.span : Math.min(plan.span, 1) };
}

class OccasionSearch {
  readonly result = noOccasions();
  readonly #first: Occasion;
  readonly #seen: Rendering[];
  readonly #finds: Finds;
  readonly #exploreBeyond: ExploreBeyond;

  constructor(first: Occasion, seen: readonly Rendering[], finds: Finds, exploreBeyond: ExploreBeyond) {
    this.#first = first;
    this.#seen = [...seen, ...first.renderings];
    this.#finds = finds;
    this.#exploreBeyond = exploreBeyond;
  }

  /**
   * Fresh seeds could repeat a choice by accident. Each round instead shifts all random numbers halfway between the
   * shifts tried before (1/4 and 3/4; 1/8, 3/8, ...), so a choice among n is exhausted after about n visits.
   */
  async trySeeds(baseline: Rendering): Promise<void> {
    const [first, { result }] = [this.#first, this];
    const differs = (a: readonly Rendering[], b: readonly Rendering[]): boolean => {
      const known = new Set(this.#finds.all(b, { queries: true }));
      return this.#finds.all(a, { queries: true }).some((find) => !known.has(find));
    };
    result.seeds = 1;
    // What only exploring has found may be due to exploring, and not to its luck.
    const unshifted = differs(first.renderings, [baseline]) ? await this.#visit([{ shift: 0 }]) : [];
    const plain = [baseline, ...unshifted.flatMap(({ renderings }) => renderings)];
    let hasNews = differs(first.renderings, plain) || differs(plain, first.renderings);
    for (let round = 2; round <= MOST_ROUNDS; round++) {
      const isAwaited = first.hints.occasionLeads.some((lead) => !result.visits.some((visit) => visit.hasRun(lead)));
      const isAffordable =
        round <= ROUNDS_FOR_LEADS && sum(result.visits.map(({ gestures }) => gestures)) < GESTURES_FOR_LEADS;
      if (!hasNews && !(isAwaited && isAffordable)) return;
      const options = { queries: round <= ROUNDS_FOR_QUERIES };
      const known = new Set(this.#finds.all(this.#seen, options));
      const visits = await this.#visit(
        Array.from({ length: 2 ** (round - 1) }, (_, index) => ({ shift: (2 * index + 1) / 2 ** round })),
      );
      const renderings = visits.flatMap((visit) => visit.renderings);
      result.seeds += visits.length;
      hasNews = this.#finds.all(renderings, options).some((find) => !known.has(find));
      if (visits.some(({ interruption }) => interruption)) return;
      if (hasNews && (round === MOST_ROUNDS || first.left.outsideFiles)) {
        result.stillComing.seeds = originOfNews(renderings, known);
        return;
      }
    }
  }

  /**
   * Each trait that the work reads is changed alone. They are mixed if that mattered, if a style sheet mixes them, or
   * if one has brought out another, as when only a touch screen gets a control that only a small one shows.
   */
  async tryScreens(): Promise<void> {
    const { shift, hints } = this.#first;
    const known = new Set(this.#finds.all(this.#seen));
    const traits = traitsReadIn([this.#first]);
    const singles = await this.#visit(
      traits.flatMap((trait) => SCREENS[trait]).map((screen) => ({ ...screen, shift })),
    );
    const hasNews = this.#finds.all(singles.flatMap(({ renderings }) => renderings)).some((find) => !known.has(find));
    const allTraits = traitsReadIn([this.#first, ...singles]);
    const mixes = hasNews || hints.needsMixtures || allTraits.length > traits.length;
    const mixtures = mixes ? mixturesOf(allTraits) : [];
    await this.#visit(mixtures.map((screen) => ({ ...screen, shift })));
    this.result.screens = singles.length + mixtures.length;
  }

  async #visit(occasions: readonly Circumstances[]): Promise<Occasion[]> {
    const visits = await Promise.all(occasions.map(this.#exploreBeyond(this.#seen)));
    this.result.visits.push(...visits);
    this.#seen.push(...visits.flatMap(({ renderings }) => renderings));
    return visits;
  }
}

/** `first` is the page's first exploring. `readsOccasion` says whether the page was seen to read chance or the date. */
export async function tryOtherOccasions(
  context: RenderContext,
  request: RenderRequest,
  plan: ExplorePlan,
  { first, baseline, readsOccasion }: { first: Occasion; baseline: Rendering; readsOccasion: boolean },
): Promise<Occasions> {
  if (first.interruption) return noOccasions();
  const finds = new Finds(plan.isInWork);
  const exploreBeyond: ExploreBeyond = (seen) => {
    const narrow = narrowed(plan, first, finds.filesAndSites(seen));
    return (circumstances) => exploreOccasion(context, request, narrow, circumstances);
  };
  const newSearch = (): OccasionSearch => new OccasionSearch(first, [baseline], finds, exploreBeyond);
  // Neither learns of the other's finds, so what each does is the same whichever is quicker.
  const [bySeed, byScreen] = [newSearch(), newSearch()];
  await Promise.all([readsOccasion && bySeed.trySeeds(baseline), plan.span > 0 && byScreen.tryScreens()]);
  const visits = [...bySeed.result.visits, ...byScreen.result.visits];
  // A return is on another day, and what that alone brings must be known by then.
  const seen = [baseline, ...[...visits, first].flatMap(({ renderings }) => renderings)];
  const exploreAgain = exploreBeyond(seen);
  const comeBack = (earlierVisits: RouteStep[][]): Promise<Occasion> =>
    exploreAgain({ shift: first.shift, earlierVisits });
  const returns = plan.span > 0 ? await tryReturns(first, seen, finds, comeBack) : { visits: [] };
  return {
    visits: [...visits, ...returns.visits],
    seeds: bySeed.result.seeds,
    screens: byScreen.result.screens,
    returns: returns.visits.length,
    stillComing: { ...bySeed.result.stillComing, returns: returns.stillComing },
  };
}
