/** An animation may show a control for a part of its round only, as a comet passes, with no event to tell of it. */
import { isRunning, longestOf, roundOf, SMIL, smilRoundOf, smilTimeLeftOf, type Round } from '../rounds.js';
import { ancestry } from './addresses.js';

const missed = new Set<Element>();
let toldOf = new WeakSet<Animation | Element>();

/** The pointer could not get at this control, which may be off the screen for now. */
export function noteMissed(element: Element): void {
  if (!missed.has(element)) toldOf = new WeakSet();
  missed.add(element);
}

function withDelay(animation: Animation): Round {
  const { target, ms } = roundOf(animation);
  const delayLeft = (animation.effect?.getTiming().delay ?? 0) - Number(animation.currentTime);
  return { target, ms: ms + Math.max(0, delayLeft) };
}

function smilWithDelay(element: Element): Round {
  const { target, ms } = smilRoundOf(element);
  return { target, ms: Math.max(ms, smilTimeLeftOf(element)) };
}

/** Milliseconds until each animation of a missed or a `hidden` element, or of one around it, has gone round. Each counts once. */
export function takeRoundOver(hidden: readonly Element[]): number {
  const elements = [...hidden, ...missed];
  if (elements.length === 0) return 0;
  const around = new Set<Round['target']>(elements.flatMap(ancestry));
  const rounds = [...document.getAnimations().filter(isRunning), ...document.querySelectorAll(SMIL)]
    .filter((animation) => !toldOf.has(animation))
    .map((animation) => ({ animation, ...('effect' in animation ? withDelay(animation) : smilWithDelay(animation)) }))
    .filter(({ target }) => around.has(target));
  for (const { animation } of rounds) toldOf.add(animation);
  return longestOf(rounds.map(({ ms }) => ms));
}
