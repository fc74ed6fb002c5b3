/**
 * What examining a page may spend. All figures are seconds of cost, as `Visit.cost` measures it: processor time,
 * which a busy computer does not change.
 */
export const DEFAULT_BUDGET = 30;

/** Each limit as a share of `--budget`. */
const SHARES = {
  /** All the exploring of a page. */
  total: 1,
  /** The first tab, since a step last brought a file. All later tabs together get as much again. */
  withoutFile: 1 / 18,
  /** The same in a folder from which nothing outside has been loaded. Its own files are all kept anyway. */
  withoutFileInFolder: 1 / 24,
  /** The steps in one later tab, since one last brought a file. */
  laterTab: 1 / 75,
  /** Running the clock in one tab, since that last brought a file. Jumps in time get as much again. */
  waiting: 1 / 75,
  /** The steps that are replayed on the copy though they brought no file. */
  sample: 1 / 75,
  /** The baseline after the page has loaded. Beyond it, it gets five frames a second and no more gestures. */
  baseline: 1 / 10,
  /** Repeating what went wrong at a person's pace. */
  confirming: 1 / 8,
  /** The trials that each take one dependency away. */
  trials: 1 / 5,
};

export type Limits = Record<keyof typeof SHARES, number>;

/** What a step costs outside the page's own process. */
export const OVERHEAD = { step: 0.004, tab: 0.15, repeatedRequest: 0.01 };

/** The nth page of a work gets an nth of the budget, and at least this share. */
const LEAST_SHARE = 1 / 6;

/** `pageIndex` counts from 0. */
export function limitsOf(budget: number, pageIndex = 0): Limits {
  const forPage = budget * Math.max(LEAST_SHARE, 1 / (pageIndex + 1));
  const limits = Object.fromEntries(Object.entries(SHARES).map(([name, share]) => [name, share * forPage])) as Limits;
  // The frames are no part of exploring, so a small budget takes none away.
  return { ...limits, baseline: SHARES.baseline * Math.max(budget, DEFAULT_BUDGET) };
}

/** Keeps account of one page's exploring. */
export class Budget {
  readonly #limits: Limits;
  #total = 0;
  #sinceFile = 0;
  #inTabSinceFile = 0;
  #atLastOutsideFile = -Infinity;
  #isInFirstTab = true;
  /** The page is on a host, or a step has loaded a file from outside its folder. */
  isOpen = false;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get allowsStep(): boolean {
    return this.allows(0) && (this.#isInFirstTab || this.#inTabSinceFile < this.#limits.laterTab);
  }

  /** The budget is used up, and steps were bringing outside files until shortly before. */
  get hasRunOutOnFiles(): boolean {
    return this.#total >= this.#limits.total && this.#total - this.#atLastOutsideFile < this.#limits.withoutFile;
  }

  allows(cost: number): boolean {
    const { total, withoutFile, withoutFileInFolder } = this.#limits;
    return this.#total < total && this.#sinceFile + cost < (this.isOpen ? withoutFile : withoutFileInFolder);
  }

  /** The first tab's loading counts towards the total alone, or a heavy work would get no step at all. */
  chargeOpening(cost: number): void {
    this.#total += cost;
    this.#inTabSinceFile = 0;
    if (!this.#isInFirstTab) this.#sinceFile += cost;
  }

  charge(cost: number): void {
    this.#total += cost;
    this.#sinceFile += cost;
    this.#inTabSinceFile += cost;
  }

  noteFile({ isOutside }: { isOutside: boolean }): void {
    this.#sinceFile = this.#inTabSinceFile = 0;
    this.isOpen ||= isOutside;
    if (isOutside) this.#atLastOutsideFile = this.#total;
  }

  endFirstTab(): void {
    this.#isInFirstTab = false;
    this.#sinceFile = 0;
  }
}
