import { nextStep, TICK, type ClockStatus } from '../page/api.js';
import type { Realm, Tab } from './tab.js';

/** A work may keep messages going to and fro, or ask for a file again as soon as it comes, for ever. */
const MOST_ACTIVE_ROUNDS = 12;
const MOST_LOADING_ROUNDS = 500;
/** After that, its loads are waited for no longer than its messages. */
const MOST_TIMES_GIVEN_UP = 2;

const SLICE = 16 * TICK;

type Call = (realm: Realm) => Promise<ClockStatus | undefined>;

/** Moves the clocks of a tab's realms together. They stand while anything loads, so it always comes at one moment. */
export class Pace {
  /** Milliseconds until script next runs by itself; `null` if it never does. */
  wake: number | null = null;
  /** Messages were still going to and fro when waiting for them was last given up. Such a loop needs no timer. */
  isRestless = false;
  readonly #tab: Tab;
  readonly #stepDone: () => void;
  readonly #clockMoves: () => void;
  #loads = -1;
  #timesGivenUp = 0;

  constructor(tab: Tab, stepDone: () => void, clockMoves: () => void) {
    this.#tab = tab;
    this.#clockMoves = clockMoves;
    this.#stepDone = stepDone;
  }

  /**
   * The work's time passes in slices. Only between two can a load end, a message come or the browser draw.
   * Returns the milliseconds that were left when `mustStop` said so.
   */
  async wait(span: number, mustStop: () => Promise<boolean>): Promise<number> {
    let left = span;
    while (left > 0 && !(await mustStop())) {
      const passed = nextStep(this.wake, left, SLICE);
      await this.move((realm) => realm.call('slice', passed));
      left -= passed;
    }
    return left;
  }

  /** The clock's first edition. A page that `seesItsLoads` and is alone keeps its own time between them; others go tick by tick. */
  async waitByTicks(span: number, seesItsLoads: () => boolean): Promise<void> {
    for (let left = span; left > 0;) {
      const isAlone = this.#tab.realms().length === 1 && seesItsLoads();
      let passed = isAlone ? left : nextStep(this.wake, left);
      await this.move(async (realm) => {
        const status = await realm.call(isAlone ? 'stride' : 'step', passed);
        passed = status?.passed ?? passed;
        return status;
      });
      left -= passed;
    }
  }

  /** Makes a call in each realm, and waits for whatever comes of it. */
  async move(call: Call): Promise<void> {
    this.#clockMoves();
    await ((await this.#inEachRealm(call)) ? this.settle() : this.finishLoads());
  }

  /** Settles only if something has begun to load. */
  async finishLoads(): Promise<void> {
    if ((await this.#tab.quiet()) !== this.#loads) await this.settle();
  }

  async settle(): Promise<void> {
    const mostRounds = this.#timesGivenUp < MOST_TIMES_GIVEN_UP ? MOST_LOADING_ROUNDS : MOST_ACTIVE_ROUNDS;
    for (let rounds = 0, activeRounds = 0; rounds < mostRounds; rounds++) {
      this.#loads = await this.#tab.quiet();
      const hadActivity = await this.#inEachRealm((realm) => realm.call('settle'));
      this.isRestless = hadActivity;
      if ((await this.#tab.quiet()) === this.#loads && (!hadActivity || ++activeRounds > MOST_ACTIVE_ROUNDS)) return;
    }
    this.#timesGivenUp++;
  }

  /** Has the browser make a frame, with which it sends scroll and observer events. */
  async present(): Promise<void> {
    const frames = this.#tab.realms().filter(({ kind }) => kind !== 'worker');
    await Promise.all(frames.map((realm) => realm.call('present')));
    await this.settle();
  }

  async #inEachRealm(call: Call): Promise<boolean> {
    let hadActivity = false;
    this.wake = null;
    for (const realm of this.#tab.realms()) {
      const status = await call(realm);
      hadActivity ||= status?.hadActivity ?? true;
      if (typeof status?.wake === 'number') this.wake = Math.min(this.wake ?? Infinity, status.wake);
    }
    this.#stepDone();
    return hadActivity;
  }
}
