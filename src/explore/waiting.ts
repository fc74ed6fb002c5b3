/** Exploring by letting time pass: how much of it, and for what. */
import { DAY } from '../browser/conditions.js';
import { TICK } from '../page/api.js';
import { isFruitful } from './agenda.js';
import { measuresSteps } from './clues.js';
import { isLoad, type Lead } from './code-map.js';
import type { PassingTime } from './passing-time.js';
import type { Scout } from './scout.js';

const [SHORTEST_STRIDE, LONGEST_STRIDE] = [2000, 8000];
/** Milliseconds. A loop that shows no lead is left after this long without anything new. */
const QUIET = 4000;
/** What came once may come again, after a longer pause. */
const QUIET_AFTER_GAIN = 5 * QUIET;
/** Without a lead, frames are run as on a slow computer. */
const LONG_FRAME = 100;
/** While a loop has cost less than this many blocks, any branch that it has not taken is a reason to go on. */
const CHEAP = 300_000;
/** A loop that has cost less than this, and could load something or counts to a number, is followed so many times as long. */
const [CHEAP_WITH_LEAD, TIMES_AS_LONG] = [1_000_000, 5];
const [SHORTEST_DOZE, LONGEST_DOZE] = [32_000, 600_000];
const EFFORT_PER_DOZE = 100_000;
const [MOST_STOPS, SHORTEST_STOP] = [64, 250];
const [MINUTE, HOUR] = [60_000, 3_600_000];
/** A timer that is due sooner than this belongs to a loop. */
const NEAR = 2000;

export class Waiting {
  /** A file came in the first seconds, after the page had loaded and before exploring began. */
  hasLoadedEarly = false;
  readonly #scout: Scout;
  readonly #time: PassingTime;
  #effort = 0;

  constructor(scout: Scout, time: PassingTime) {
    this.#time = time;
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
      const open = leads.filter((lead) => isLoad(lead) || (lead.kind === 'unrun-call' && this.#effort < CHEAP));
      const limit = this.#limitFor(open);
      const hasLead = quiet < limit && (scout.patience.allowsTime(open, ms, limit) || this.#mayCountToNext(quiet));
      if (!hasLead && quiet >= patience) return;
      if (!scout.hasSteps) return void (this.#time.isCutShort = true);
      const result = await this.#time.run(ms, hasLead ? TICK : LONG_FRAME);
      if (!result) return;
      this.#effort += result.activity.effort;
      if (result.gains > 0) patience = Math.min(span, Math.max(patience, 3 * (quiet + ms), QUIET_AFTER_GAIN));
      quiet = isFruitful(result) ? 0 : quiet + ms;
      stride = result.gains > 0 ? SHORTEST_STRIDE : Math.min(LONGEST_STRIDE, stride * 2);
      leads = result.leads;
    }
  }

  /** Stops again and again in one round of the animations that may bring a control within reach for a while. */
  async watchRound(atStop?: () => Promise<unknown>): Promise<void> {
    const scout = this.#scout;
    const { tour } = scout.visit;
    const longest = tour.isAlive ? TIMES_AS_LONG * scout.plan.span : Infinity;
    const round = scout.code.mayLoadOthers ? Math.min(longest, await tour.hidingRound()) : 0;
    const stride = Math.max(SHORTEST_STOP, Math.ceil(round / MOST_STOPS));
    for (let left = round; left > 0 && scout.hasSteps; left -= stride) {
      await this.#time.run(stride, LONG_FRAME);
      await atStop?.();
    }
  }

  /** A splash screen may fade by CSS alone, after any time and with no timer to tell of it. */
  async outlastAnimations(): Promise<void> {
    const scout = this.#scout;
    for (let ms; scout.hasSteps && (ms = await scout.visit.tour.animationsLeft()) > 0;) {
      const news = await this.#time.leap(ms, 'animations');
      if (!news || !isFruitful(news)) return;
    }
  }

  /** Jumps to the timers that are due later, again and again while that brings something. */
  async leapToTimers(): Promise<void> {
    const scout = this.#scout;
    for (let dull = 0; (await scout.visit.tour.horizon()) > NEAR;) {
      const news = await this.#time.leap(0, 'leap');
      if (!news) return;
      dull = isFruitful(news) ? 0 : dull + 1;
      if (dull > 0 && !scout.patience.allowsTry(news.leads, dull)) return;
    }
  }

  /** A slow timer may tell the time by its rounds, and a leap is only one. So it gets an hour of them, if that is cheap. */
  async doze(): Promise<void> {
    const [scout, time] = [this.#scout, this.#time];
    const { tour, log } = scout.visit;
    const asked = (): number => log.exchanges.length + log.navigations.length;
    if (scout.isSecondVisit || time.effortPerMs * SHORTEST_DOZE > EFFORT_PER_DOZE) return;
    // The browser tells of no branch behind a loop that awaits, so a function that could load is reason enough.
    if (this.#openLeads().length === 0 && !scout.code.mayStillLoad) return;
    for (let [ms, left] = [SHORTEST_DOZE, HOUR]; left > 0 && scout.hasSteps && (await tour.horizon()) > 0;) {
      const before = asked();
      const result = await time.doze(ms);
      // A loop that asks a server for news is not made to ask thousands of times.
      if (!result || asked() - before > result.gains) return;
      const perMs = result.activity.effort / ms;
      [ms, left] = [Math.min(4 * ms, LONGEST_DOZE), left - ms];
      if (perMs * ms > EFFORT_PER_DOZE) return;
    }
  }

  /** Whatever still runs may be watching the time. If it could load something, no minute of the first hour is passed over. */
  async leapAhead(): Promise<void> {
    if (this.#openLeads().some(isLoad)) await this.#leapOn(MINUTE, HOUR);
    await this.#leapOn(HOUR, DAY);
  }

  /** Leaps by `span`, and again while that brings a file. While it is cheap and could, that goes on up to `limit`. */
  async #leapOn(span: number, limit: number): Promise<void> {
    const { visit, patience } = this.#scout;
    for (let goesOn = true; goesOn && visit.tour.isAlive;) {
      const news = await this.#time.leap(span, `leap ${span}`);
      if (!news) return;
      const isCheap = news.hasCode || this.#time.effortPerMs * span < CHEAP;
      // One long step after another drives a simulation to infinity, where it fails as it does for no visitor.
      const mayRepeat = isCheap && !measuresSteps(news.activity.text());
      goesOn = news.gains > 0 || (mayRepeat && patience.allowsLeap(news.leads.filter(isLoad), span, limit));
      await this.leapToTimers();
    }
  }

  /** Milliseconds for which a loop with these leads is followed. A branch that could load gets the frames that it counts to. */
  #limitFor(leads: readonly Lead[]): number {
    const { plan, isSecondVisit } = this.#scout;
    const isPromising = this.#effort < CHEAP_WITH_LEAD && leads.some((lead) => isLoad(lead) || lead.awaits > 0);
    if (!isPromising || isSecondVisit) return plan.span;
    const counted = leads.filter(isLoad).map(({ awaits }) => awaits * TICK);
    return Math.max(TIMES_AS_LONG * plan.span, ...counted.filter((ms) => ms <= HOUR));
  }

  /** The branches that have never been taken. */
  #openLeads(): Lead[] {
    const { leads, code } = this.#scout;
    return [...leads.values()].filter((lead) => lead.kind !== 'cycle' && !code.hasRun(lead));
  }

  /** A loop that has loaded a file may count its frames to the next, with no branch left that it has not taken. */
  #mayCountToNext(quiet: number): boolean {
    const isKnownToBeCheap = this.#time.passed > 0 && this.#effort < CHEAP;
    return (this.#time.hasGained || this.hasLoadedEarly) && isKnownToBeCheap && quiet < QUIET_AFTER_GAIN;
  }
}
