import { prototypeOf, wrapMethod } from '../patch.js';
import type { Background } from './background.js';
import { nextFrame } from './real-time.js';

type Update = () => unknown;
type Options = Update | { update?: Update | null } | undefined;

/** Chrome takes two frames to see that a transition is over. A work can also hold one open. */
const MOST_FRAMES = 4;

function goesOn({ effect, playState }: Animation): boolean {
  const pseudoElement = effect instanceof KeyframeEffect ? effect.pseudoElement : null;
  return pseudoElement?.startsWith('::view-transition') === true && playState !== 'finished';
}

/**
 * The browser takes a picture of the page, calls a view transition's update, and then begins its animations, all in real
 * time. The clock waits for that and for their end, but not for the update itself, which may wait for the clock.
 */
export class ViewTransitions {
  readonly #background: Background;
  readonly #animated = new Set<ViewTransition>();
  #isBeginning = false;

  constructor(background: Background) {
    this.#background = background;
    for (const owner of ['Document', 'Element']) {
      wrapMethod(prototypeOf(owner), 'startViewTransition', (call, [options]: Options[]) =>
        this.#start(options, (watched) => call(watched) as ViewTransition),
      );
    }
  }

  get areAnimated(): boolean {
    return this.#animated.size > 0;
  }

  /** Whether the browser has been given work for one. Asking clears the answer. */
  takeBeginning(): boolean {
    const isBeginning = this.#isBeginning;
    this.#isBeginning = false;
    return isBeginning;
  }

  /** Has the browser end those whose animations are over. */
  async end(): Promise<void> {
    for (let frames = 0; frames < MOST_FRAMES && this.areAnimated; frames++) {
      if (document.getAnimations().some(goesOn)) return;
      await nextFrame();
    }
  }

  #start(options: Options, start: (options: Options) => ViewTransition): ViewTransition {
    const given = typeof options === 'function' ? options : options?.update;
    let noteCall = (): void => {};
    const update = async (): Promise<void> => {
      noteCall();
      try {
        await given?.();
      } finally {
        this.#await(transition.ready.then(() => this.#follow(transition)));
      }
    };
    const transition = start(options && typeof options === 'object' ? { ...options, update } : update);
    this.#await(new Promise<void>((resolve) => (noteCall = resolve)));
    return transition;
  }

  #follow(transition: ViewTransition): void {
    this.#animated.add(transition);
    void transition.finished.then(() => this.#animated.delete(transition));
  }

  #await(work: Promise<unknown>): void {
    this.#isBeginning = true;
    this.#background.add(work);
  }
}
