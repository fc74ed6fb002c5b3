/** Plans a film's frames, from the baseline's gestures or from a recorded play. */
import type { Input, Step } from '../../browser/conditions.js';
import type { Pointer } from '../../browser/page/encoder/api.js';
import { DRAG_DISTANCE } from '../../browser/tab.js';

/** Milliseconds: 25 frames a second. */
export const FRAME_LENGTH = 40;

/** One video frame: the input before it, and where the pointer is drawn. */
export interface FilmStep {
  input?: Input;
  pointer?: Pointer;
  /** The steps that take the work on to the next frame. Default: a wait of `FRAME_LENGTH`. */
  onward?: Step[];
}

/** In video frames. */
const [GLIDE, PRESS, REST] = [12, 5, 18];
const GESTURE = GLIDE + PRESS + REST;

interface Point {
  x: number;
  y: number;
}

function glide(from: Point, to: Point): Point[] {
  return Array.from({ length: GLIDE }, (_, index) => {
    const share = (1 - Math.cos((Math.PI * (index + 1)) / GLIDE)) / 2;
    return { x: Math.round(from.x + (to.x - from.x) * share), y: Math.round(from.y + (to.y - from.y) * share) };
  });
}

/**
 * As many of `inputs` as fit into `frames`, at a pace that a viewer can follow. Pointer gestures come first, since keys and scrolling may hide their
 * targets.
 */
export function planGestures(inputs: readonly Input[], frames: number, start: Point): FilmStep[] {
  const ofKind = (...kinds: Input['do'][]): Input[] => inputs.filter((input) => kinds.includes(input.do));
  const [room, scrolls] = [Math.max(1, Math.floor(frames / GESTURE)), ofKind('scroll').slice(0, -1)];
  const scrolled = scrolls.slice(0, Math.floor(room / 2));
  const chosen = [
    ...[...ofKind('hover', 'click', 'drag', 'wheel'), ...ofKind('key')].slice(0, room - scrolled.length),
    ...scrolled,
  ];
  let [at, scroll] = [start, { x: 0, y: 0 }];
  const still = (length: number, isPressed = false): FilmStep[] =>
    Array<FilmStep>(length).fill({ pointer: { ...at, isPressed } });
  const steps = chosen.flatMap((input): FilmStep[] => {
    if (input.do === 'key') return [{ ...still(1)[0], input }, ...still(GESTURE - 1)];
    if (input.do === 'scroll') {
      const way = glide(scroll, (scroll = { x: input.x ?? 0, y: input.y }));
      return [
        ...way.map((to): FilmStep => ({ ...still(1)[0], input: { do: 'scroll', ...to } })),
        ...still(PRESS + REST),
      ];
    }
    const way = glide(at, (at = { x: input.x, y: input.y }));
    if (input.do === 'drag') at = { x: at.x + DRAG_DISTANCE.x, y: at.y + DRAG_DISTANCE.y };
    const [first, ...held] = still(PRESS, input.do === 'click' || input.do === 'drag');
    return [
      ...way.map((to): FilmStep => ({ input: { do: 'hover', ...to }, pointer: { ...to, isPressed: false } })),
      { ...first, input },
      ...held,
      ...still(REST),
    ];
  });
  return [...steps, ...still(Math.max(0, frames - steps.length))].slice(0, frames);
}

/** Cuts a play's replay script into at most `frames`, and keeps each input at its own time. */
export function planPlay(replayScript: readonly Step[], frames: number): FilmStep[] {
  let [onward, left, pointer] = [[] as Step[], FRAME_LENGTH, undefined as Pointer | undefined];
  const planned: FilmStep[] = [{ onward }];
  for (const step of replayScript) {
    if (step.do === 'hand' && 'buttons' in step.input) {
      pointer = { x: step.input.x, y: step.input.y, isPressed: step.input.buttons !== 0 };
    }
    if (step.do !== 'frame' && !('ms' in step)) onward.push(step);
    let wait = 'ms' in step ? step.ms : 0;
    while (wait > 0 && planned.length < frames) {
      const ms = Math.min(wait, left);
      onward.push({ do: 'wait', ms });
      [wait, left] = [wait - ms, left - ms || FRAME_LENGTH];
      if (left === FRAME_LENGTH) planned.push({ pointer, onward: (onward = []) });
    }
    if (planned.length >= frames) break;
  }
  return planned;
}
