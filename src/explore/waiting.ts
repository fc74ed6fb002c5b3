/** Exploring by letting time pass. */
import type { RouteStep } from '../browser/conditions.js';
import { sum } from '../lists.js';
import { TICK } from '../page/api.js';
import { isFruitful, type News } from './agenda.js';
import type { Lead } from './code-map.js';
import type { Result, Scout } from './scout.js';

const [SHORTEST_STRIDE, LONGEST_STRIDE] = [2000, 8000];
/** Milliseconds. A loop that shows no lead is left after this long without anything new. */
const QUIET = 4000;
/** What came once may come again, after a longer pause. */
const QUIET_AFTER_GAIN = 5 * QUIET;
/** Without a lead, frames are run as on a slow computer. */
const LONG_FRAME = 100;
/** While a loop has cost less than this many blocks, any branch that it has not taken is a reason to go on. */
const CHEAP = 300_000;
const HOUR = 3_600_000;
/** Blocks of code: a fifth of a page's budget, and far too few to be taken for a script that never ends. */
const EFFORT_PER_HOP = 30_000_000;
/** A timer that is due sooner than this belongs to a loop. */
const NEAR = 2000;

type TimedStep = Extract<RouteStep, { ms: number }>;

function effortOf(results: readonly Result[]): number {
  return sum(results.map(({ activity }) => activity.effort));
}

/** What several steps brought between them. */
function together(results: readonly News[]): News {
  return {
    gains: sum(results.map(({ gains }) => gains)),
    hasControls: results.some(({ hasControls }) => hasControls),
    hasCode: results.some(({ hasCode }) => hasCode),
    choosesFiles: results.some(({ choosesFiles }) => choosesFiles),
    leads: results.at(-1)?.leads ?? [],
  };
}

export class Waiting {
  /** Milliseconds that were run through frame by frame. */
  passed = 0;
  /** Time alone has brought a file or a page. */
  hasGained = false;
  /** A file came in the first seconds, after the page had loaded and before exploring began. */
  hasLoadedEarly = false;
  /** Things were still coming when the steps ran out. */
  isCutShort = false;
  readonly #scout: Scout;
  #effort = 0;
  /** What the work's time has lately cost. */
  #effortPerMs = 0;

  constructor(scout: Scout) {
    this.#scout = scout;
  }

  /** Runs the clock on until nothing has come for a while: `plan.span`, if there is a lead. */
  async runOn(): Promise<void> {
    const scout = this.#scout;
    const { span } = scout.plan;
    let leads: readonly Lead[] = [];
    let [quiet, patience, stride] = [0, Math.min(span, QUIET), SHORTEST_STRIDE];
    while (scout.visit.tour.isAlive) {
      const ms = Math.min(stride, span);
      const open = leads.filter(({ kind }) => kind === 'unrun-load' || (kind === 'unrun-call' && this.#effort < CHEAP));
      const hasLead = quiet < span && (scout.patience.allowsTime(open, ms, span) || this.#mayCountToNext(quiet));
      if (!hasLead && quiet >= patience) return;
      if (!scout.hasSteps) return void (this.isCutShort = true);
      const result = await this.#take({ do: 'run', ms, frameLength: hasLead ? TICK : LONG_FRAME }, 'run');
      if (!result) return;
      this.passed += ms;
      this.#effort += result.activity.effort;
      this.#effortPerMs = result.activity.effort / ms;
      if (result.gains > 0) patience = Math.min(span, Math.max(patience, 3 * (quiet + ms), QUIET_AFTER_GAIN));
      quiet = isFruitful(result) ? 0 : quiet + ms;
      stride = result.gains > 0 ? SHORTEST_STRIDE : Math.min(LONGEST_STRIDE, stride * 2);
      leads = result.leads;
    }
  }

  /** A splash screen may fade by CSS alone, after any time and with no timer to tell of it. */
  async outlastAnimations(): Promise<void> {
    const scout = this.#scout;
    for (let ms; scout.hasSteps && (ms = await scout.visit.tour.animationsLeft()) > 0;) {
      const news = await this.#leap(ms, 'animations');
      if (!news || !isFruitful(news)) return;
    }
  }

  /** Jumps to the timers that are due later, again and again while that brings something. */
  async leapToTimers(): Promise<void> {
    const scout = this.#scout;
    for (let dull = 0; (await scout.visit.tour.horizon()) > NEAR;) {
      const news = await this.#leap(0, 'leap');
      if (!news) return;
      dull = isFruitful(news) ? 0 : dull + 1;
      if (dull > 0 && !scout.patience.allowsTry(news.leads, dull)) return;
    }
  }

  /** Whatever still runs may be watching the time. */
  async leapByHours(): Promise<void> {
    for (let hasGained = true; hasGained && this.#scout.visit.tour.isAlive;) {
      hasGained = ((await this.#leap(HOUR, 'hours'))?.gains ?? 0) > 0;
      await this.leapToTimers();
    }
  }

  /**
   * A game or a sequencer makes up for all the time that it has missed, in one call. So a leap that would then cost too
   * much is begun with hops, between which the budget can end it. A loop that does not shows so in the first.
   */
  async #leap(ms: number, group: string): Promise<News | undefined> {
    const scout = this.#scout;
    const span = Math.max(ms, await scout.visit.tour.horizon());
    const hops: Result[] = [];
    for (let done = 0; scout.hasSteps;) {
      const hop = Math.max(SHORTEST_STRIDE, Math.floor(EFFORT_PER_HOP / this.#effortPerMs));
      const isLast = done + hop >= span;
      const step: TimedStep = isLast ? { do: 'leap', ms: Math.max(0, ms - done) } : { do: 'hop', ms: hop };
      const result = await this.#take(step, isLast ? group : 'hop');
      if (!result) return undefined;
      hops.push(result);
      done = Math.min(span, done + hop);
      // New code may be a loop that has only just begun.
      this.#effortPerMs = result.hasCode ? result.activity.effort / TICK : effortOf(hops) / done;
      if (isLast) return together(hops);
    }
    this.isCutShort = true;
    return undefined;
  }

  async #take(step: TimedStep, group: string): Promise<Result | undefined> {
    const result = await this.#scout.take(step, group);
    if (!('gains' in result)) return undefined;
    this.hasGained ||= result.gains > 0;
    return result;
  }

  /** A loop that has loaded a file may count its frames to the next, with no branch left that it has not taken. */
  #mayCountToNext(quiet: number): boolean {
    const isKnownToBeCheap = this.passed > 0 && this.#effort < CHEAP;
    return (this.hasGained || this.hasLoadedEarly) && isKnownToBeCheap && quiet < QUIET_AFTER_GAIN;
  }
}
