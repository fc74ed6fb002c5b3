/**
 * Tells the controls that are out of reach from the start, such as the shapes at the back of a drawing, from those that
 * a later gesture covers. Only for the second kind is it worth opening the page again.
 */
import { COVERED_MEMBERS, type Offer } from '../actions.js';
import { GESTURES } from './pointer.js';
import { isCovered } from './reach.js';

const judged = new Set<string>();

/** Marks the offers of each new family, if all those members are covered that exploring would try before it gave up. */
export function markBuried(offers: readonly Offer[], elements: readonly Element[]): void {
  const families = new Map<string, Offer[]>();
  for (const offer of offers) {
    if (judged.has(offer.family) || !(offer.do in GESTURES)) continue;
    const members = families.get(offer.family) ?? [];
    members.push(offer);
    families.set(offer.family, members);
  }
  const isOutOfReach = (offer: Offer): boolean => isCovered(elements[offer.handle] as Element, offer);
  for (const [family, members] of families) {
    judged.add(family);
    if (members.slice(0, COVERED_MEMBERS).every(isOutOfReach)) for (const offer of members) offer.isBuried = true;
  }
}
