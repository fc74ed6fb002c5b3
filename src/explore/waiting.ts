/** Exploring by letting time pass. */
import { TICK } from '../page/api.js';
import { isFruitful } from './agenda.js';
import type { Lead } from './code-map.js';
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
/** A leap goes at least this far if a loop is running, since the loop may be watching the time. */
const LEAP_FOR_LOOPS = 3_600_000;
/** A timer that is due sooner than this belongs to a loop. */
const NEAR = 2000;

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
      const result = await scout.take({ do: 'run', ms, frameLength: hasLead ? TICK : LONG_FRAME }, 'run');
      if (!('gains' in result)) return;
      this.passed += ms;
      this.#effort += result.activity.effort;
      this.hasGained ||= result.gains > 0;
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
      const result = await scout.take({ do: 'leap', ms }, 'animations');
      if (!('gains' in result) || !isFruitful(result)) return;
      this.hasGained ||= result.gains > 0;
    }
  }

  /** Jumps to the timers that are due later, again and again while that brings something. */
  async leap({ forLoops }: { forLoops: boolean }): Promise<void> {
    const scout = this.#scout;
    const { tour } = scout.visit;
    for (let dull = 0; ;) {
      const isFar = (await tour.horizon()) > NEAR;
      if (!isFar && !(forLoops && tour.isAlive)) return;
      if (!scout.hasSteps) return void (this.isCutShort = true);
      const result = await scout.take({ do: 'leap', ms: isFar ? 0 : LEAP_FOR_LOOPS }, 'leap');
      if (!('gains' in result)) return;
      this.hasGained ||= result.gains > 0;
      dull = isFruitful(result) ? 0 : dull + 1;
      if (!isFar) forLoops = result.gains > 0;
      else if (dull > 0 && !scout.patience.allowsTry(result.leads, dull)) return;
    }
  }

  /** A loop that has loaded a file may count its frames to the next, with no branch left that it has not taken. */
  #mayCountToNext(quiet: number): boolean {
    const isKnownToBeCheap = this.passed > 0 && this.#effort < CHEAP;
    return (this.hasGained || this.hasLoadedEarly) && isKnownToBeCheap && quiet < QUIET_AFTER_GAIN;
  }
}
