import { prototypeOf, watchMethod, wrapProperty } from '../patch.js';
import { isRunning, longestOf, roundOf, SMIL, smilRoundOf, smilTimeLeftOf, timeLeftOf, type Round } from '../rounds.js';
import { watchShadowRoots } from '../shadow-roots.js';
import type { TimelineHold } from './hold-timeline.js';
import { Observed } from './observed.js';

const ANIMATION_EVENT = /^(webkit)?(animation|transition)|^(begin|end|repeat)Event$|^finish$/i;
const HANDLERS = [
  'animationstart',
  'animationiteration',
  'animationend',
  'transitionend',
  'finish',
  'begin',
  'end',
  'repeat',
];
const HANDLER_ATTRIBUTES = HANDLERS.map((type) => `[on${type}]`).join();

function phaseOf(animation: Animation): string {
  const timing = animation.effect?.getComputedTiming();
  return `${animation.playState} ${timing?.currentIteration} ${timing?.progress === null}`;
}

/** CSS animations, transitions and SMIL. The browser's own timeline stands still, and each is moved by hand. */
export class Animations {
  readonly #roots: (Document | ShadowRoot)[] = [document];
  readonly #seen = new WeakSet<Animation>();
  readonly #observed = new Observed(() => (this.#eventsDue = true));
  #listens = false;
  #hasSearched = false;
  #eventsDue = false;

  readonly #hold: TimelineHold | undefined;

  constructor(hold?: TimelineHold) {
    this.#hold = hold;
    const listen = (): boolean => (this.#listens = true);
    watchShadowRoots((root) => this.#roots.push(root));
    watchMethod(EventTarget.prototype, 'addEventListener', ([type]) => ANIMATION_EVENT.test(String(type)) && listen());
    wrapProperty(Animation.prototype, 'finished', { get: (promise: unknown) => listen() && promise });
    for (const owner of ['HTMLElement', 'SVGElement', 'SVGAnimationElement', 'Animation']) {
      for (const type of HANDLERS) {
        wrapProperty(prototypeOf(owner), `on${type}`, { set: (set, handler) => listen() && set(handler) });
      }
    }
  }

  /** Whether a script waits on an animation, so that time must pass tick by tick. */
  get isWatched(): boolean {
    return this.areRunning && this.#isListenedTo();
  }

  /** SMIL does not tell whether it has ended. */
  get areRunning(): boolean {
    return this.#running().length > 0 || this.#roots.some((root) => root.querySelector(SMIL));
  }

  /** Milliseconds until the last that has an end has reached it, and each that is observed has gone round once. */
  get timeLeft(): number {
    return longestOf([...this.#running().map(timeLeftOf), ...this.#smil().map(smilTimeLeftOf), this.observedRound]);
  }

  /** Milliseconds of the longest round among those that may move an element which a script observes. */
  get observedRound(): number {
    const rounds = (): Round[] => [...this.#running().map(roundOf), ...this.#smil().map(smilRoundOf)];
    return longestOf(this.#observed.among(rounds).map(({ ms }) => ms));
  }

  /** Scripts have run, and may have put handlers in the markup. */
  noteScripts(): void {
    this.#hasSearched = false;
  }

  /** Whether the browser holds events for its next frame. Asking clears the answer. */
  takeEventsDue(): boolean {
    const due = this.#eventsDue;
    this.#eventsDue = false;
    return due;
  }

  advance(span: number): void {
    this.#hold?.catchAll();
    for (const animation of this.#running()) {
      const before = this.#isListenedTo() && this.#seen.has(animation) && phaseOf(animation);
      this.#seen.add(animation);
      animation.currentTime =
        Number(animation.currentTime) + span * (this.#hold?.rateOf(animation) ?? animation.playbackRate);
      this.#hold?.releaseIfOver(animation);
      if (this.#listens && before !== phaseOf(animation)) this.#eventsDue = true;
    }
    for (const svg of this.#roots.flatMap((root) => [...root.querySelectorAll('svg')])) {
      if (!(svg instanceof SVGSVGElement) || svg.animationsPaused() || (this.#hold && svg.ownerSVGElement)) continue;
      svg.setCurrentTime(Math.round(svg.getCurrentTime() * 1000 + span) / 1000);
    }
  }

  /** A search for handlers in the markup is slow, so it is made only while something runs, and once after scripts have run. */
  #isListenedTo(): boolean {
    this.#listens ||= !this.#hasSearched && document.querySelector(HANDLER_ATTRIBUTES) !== null;
    this.#hasSearched = true;
    return this.#listens;
  }

  #smil(): Element[] {
    return this.#roots.flatMap((root) => [...root.querySelectorAll(SMIL)]);
  }

  #running(): Animation[] {
    return this.#roots.flatMap((root) => root.getAnimations()).filter(isRunning);
  }
}
