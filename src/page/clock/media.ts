import { watchMethod, wrapProperty } from '../patch.js';
import type { Background } from './background.js';
import { nextEvent } from './real-time.js';

const media = typeof document === 'undefined' ? undefined : HTMLMediaElement.prototype;
const nativeRate = media && Object.getOwnPropertyDescriptor(media, 'playbackRate');

interface Playback {
  rate: number;
  /** Seconds that have passed on the clock since the element was last sought. */
  ahead: number;
}

/** Sound and video play at rate 0, and are sought to where the clock says that they are. */
export class Media {
  readonly #playing = new Map<HTMLMediaElement, Playback>();
  readonly #background: Background;

  constructor(background: Background) {
    this.#background = background;
    const hold = (element: HTMLMediaElement): Playback => this.#hold(element);
    watchMethod(media, 'play', (_, element) => hold(element));
    wrapProperty(media, 'src', {
      set(set, value, element) {
        set(value);
        hold(element);
      },
    });
    wrapProperty(media, 'playbackRate', {
      get: (_, element) => hold(element).rate,
      set: (_, rate, element) => (hold(element).rate = Number(rate)),
    });
    wrapProperty(media, 'currentTime', {
      get: (time: number, element) => time + hold(element).ahead,
      set(set, time, element) {
        hold(element).ahead = 0;
        set(time);
      },
    });
    addEventListener('loadstart', ({ target }) => target instanceof HTMLMediaElement && hold(target), true);
  }

  advance(span: number): void {
    for (const [element, playback] of this.#playing) {
      if (element.paused || !(element.duration > 0)) continue;
      playback.ahead += (span / 1000) * playback.rate;
      if (element.currentTime >= element.duration) this.#seek(element);
    }
  }

  /** Milliseconds until the last sound or film that is playing ends. */
  get horizon(): number {
    const left = [...this.#playing.keys()].map(({ paused, loop, duration, currentTime }) =>
      paused || loop || !Number.isFinite(duration) ? 0 : Math.ceil((duration - currentTime) * 1000),
    );
    return left.reduce((longest, each) => Math.max(longest, each), 0);
  }

  /** Brings each video's picture to the present. */
  present(): void {
    for (const [element, { ahead }] of this.#playing) {
      if (ahead !== 0 && element instanceof HTMLVideoElement) this.#seek(element);
    }
  }

  #seek(element: HTMLMediaElement): void {
    const { currentTime, duration, loop } = element;
    element.currentTime = loop ? currentTime % duration : Math.min(currentTime, duration);
    if (element.seeking) this.#background.add(nextEvent(element, 'seeked', 'error', 'emptied'));
  }

  #hold(element: HTMLMediaElement): Playback {
    let playback = this.#playing.get(element);
    if (!playback) {
      playback = { rate: 1, ahead: 0 };
      this.#playing.set(element, playback);
      const begin = (): void => {
        // Loading resets the rate.
        nativeRate?.set?.call(element, 0);
        if (element.preload === 'none' && element.paused) return;
        const ready =
          element.preload === 'metadata' && element.paused && !element.autoplay ? 'loadedmetadata' : 'canplaythrough';
        const sources = [...element.querySelectorAll('source')].slice(-1).map((source) => nextEvent(source, 'error'));
        this.#background.add(Promise.race([nextEvent(element, ready, 'error', 'emptied'), ...sources]));
      };
      element.addEventListener('loadstart', begin);
      nativeRate?.set?.call(element, 0);
    }
    return playback;
  }
}
