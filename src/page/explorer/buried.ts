/**
 * Tells the controls that are out of reach from the start, such as the shapes at the back of a drawing, from those that
 * a later gesture covers. Only for the second kind is it worth opening the page again.
 */
import { COVERED_MEMBERS, type Offer } from '../actions.js';
import { GESTURES } from './pointer.js';
import { isCovered } from './reach.js';

export class Buried {
  readonly #handles: readonly Element[];
  readonly #judged = new Set<string>();
  /** The members of each family that was buried. */
  #families: Offer[][] = [];

  constructor(handles: readonly Element[]) {
    this.#handles = handles;
  }

  /** Marks the offers of each new family that is buried. */
  mark(offers: readonly Offer[]): void {
    const families = new Map<string, Offer[]>();
    for (const offer of offers.filter((each) => each.do in GESTURES && !this.#judged.has(each.family))) {
      const members = families.get(offer.family) ?? [];
      members.push(offer);
      families.set(offer.family, members);
    }
    for (const [family, members] of families) {
      this.#judged.add(family);
      if (!this.#isBuried(members)) continue;
      for (const offer of members) offer.isBuried = true;
      this.#families.push(members);
    }
  }

  /** Those that were marked and may be reached by now, as when a splash screen has gone. */
  takeUncovered(): Offer[] {
    const uncovered = this.#families.filter((members) => !this.#isBuried(members));
    this.#families = this.#families.filter((members) => !uncovered.includes(members));
    return uncovered.flat().map((offer) => ({ ...offer, isBuried: false }));
  }

  /** All those members are covered that exploring would try before it gave up. */
  #isBuried(members: readonly Offer[]): boolean {
    return members.slice(0, COVERED_MEMBERS).every((offer) => {
      const element = this.#handles[offer.handle];
      return element?.isConnected === true && isCovered(element, offer);
    });
  }
}
