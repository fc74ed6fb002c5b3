/** The steps by which exploring moves a work's time, and what they have cost and brought. */
import type { RouteStep } from '../browser/conditions.js';
import { sum } from '../lists.js';
import { TICK } from '../page/api.js';
import type { Result, Scout } from './scout.js';

/** Blocks of code: a fifth of a page's budget, and far too few to be taken for a script that never ends. */
const EFFORT_PER_HOP = 30_000_000;
/** Milliseconds. */
const SHORTEST_HOP = 2000;

type TimedStep = Extract<RouteStep, { ms: number }>;

function effortOf(results: readonly Result[]): number {
  return sum(results.map(({ activity }) => activity.effort));
}

/** The last of several steps, with what they brought between them. */
function together(results: readonly Result[], last: Result): Result {
  return {
    ...last,
    gains: sum(results.map(({ gains }) => gains)),
    hasControls: results.some(({ hasControls }) => hasControls),
    hasCode: results.some(({ hasCode }) => hasCode),
  };
}

export class PassingTime {
  /** Milliseconds that were run through frame by frame. */
  passed = 0;
  /** Time alone has brought a file or a page. */
  hasGained = false;
  /** Things were still coming when the steps ran out. */
  isCutShort = false;
  /** What the work's time has lately cost. */
  effortPerMs = 0;
  readonly #scout: Scout;

  constructor(scout: Scout) {
    this.#scout = scout;
  }

  async run(ms: number, frameLength: number): Promise<Result | undefined> {
    const result = await this.#take({ do: 'run', ms, frameLength }, 'run');
    if (!result) return undefined;
    this.passed += ms;
    this.effortPerMs = result.activity.effort / ms;
    return result;
  }

  doze(ms: number): Promise<Result | undefined> {
    return this.#take({ do: 'doze', ms }, 'doze');
  }

  /**
   * A game or a sequencer makes up for all the time that it has missed, in one call. So a leap that would then cost too
   * much is begun with hops, between which the budget can end it. A loop that does not shows so in the first.
   */
  async leap(ms: number, group: string): Promise<Result | undefined> {
    const scout = this.#scout;
    const span = Math.max(ms, await scout.visit.tour.horizon());
    const hops: Result[] = [];
    for (let done = 0; scout.hasSteps;) {
      const hop = Math.max(SHORTEST_HOP, Math.floor(EFFORT_PER_HOP / this.effortPerMs));
      const isLast = done + hop >= span;
      const step: TimedStep = isLast ? { do: 'leap', ms: Math.max(0, ms - done) } : { do: 'hop', ms: hop };
      const result = await this.#take(step, isLast ? group : 'hop');
      if (!result) return undefined;
      hops.push(result);
      done = Math.min(span, done + hop);
      // New code may be a loop that has only just begun.
      this.effortPerMs = result.hasCode ? result.activity.effort / TICK : effortOf(hops) / done;
      if (isLast) return together(hops, result);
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
}
