/** What lies around an action that is done in another manner than the plain one. */
import { MODIFIERS, type Manner } from '../actions.js';
import { wrapMethod } from '../patch.js';

const later = setTimeout.bind(window);
/** Milliseconds: longer than any brief action, and shorter than the pause after it. */
const SPAN = 800;

let current: Manner | undefined;

/** For an event: the key that is held down meanwhile, if any. */
export function modifiers(): EventModifierInit {
  return current && current in MODIFIERS ? { [current]: true } : {};
}

export function isHeld(): boolean {
  return current === 'held';
}

/** `holdKey` presses a key, and returns the function that releases it. */
export function adopt(manner: Manner | undefined, holdKey: (name: string) => () => void): void {
  current = manner;
  if (!manner) return;
  const release = manner in MODIFIERS ? holdKey(MODIFIERS[manner as keyof typeof MODIFIERS]) : undefined;
  later(() => {
    current = undefined;
    release?.();
  }, SPAN);
}

/** A prompt is never cancelled. Many a sound work would throw, and its visitor miss nothing. */
export function answerDialogs(): void {
  wrapMethod(window, 'confirm', (ask, args: unknown[]) => current !== 'refusing' && ask(...args));
}
