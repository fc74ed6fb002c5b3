/**
 * Tells the controls that are out of reach from the start, such as the shapes at the back of a drawing, from those that
 * a later gesture covers. Only for the second kind is it worth opening the page again.
 */
import { groupBy } from '../../lists.js';
import type { Offer } from '../actions.js';
import { addressOf, ancestry, type Places } from './addresses.js';
import { GESTURES } from './pointer.js';
import { coverOf, prospectOf } from './reach.js';

interface BuriedFamily {
  members: [Offer, ...Offer[]];
  /** What lay on the first member. */
  cover: Element | undefined;
}

export class Buried {
  readonly #handles: readonly Element[];
  readonly #judged = new Set<string>();
  readonly #families = new Set<BuriedFamily>();
  readonly #clicks = new WeakMap<Element, Offer>();

  constructor(handles: readonly Element[]) {
    this.#handles = handles;
  }

  /** One control of each family that is still buried, and what lies on it. */
  get elements(): Element[] {
    return [...this.#families].flatMap(({ members: [{ handle }], cover }) =>
      [this.#handles[handle] ?? [], cover ?? []].flat(),
    );
  }

  /** The clicks that are invited by what lies on buried controls, such as the top card of a pile. */
  get lids(): Offer[] {
    return [...this.#families].flatMap(({ cover }) => {
      const lid = ancestry(cover).find((element) => this.#clicks.has(element));
      return (lid && this.#clicks.get(lid)) ?? [];
    });
  }

  /** Marks the offers of each new family that is buried. A link can be followed without the pointer. */
  mark(offers: readonly Offer[]): void {
    for (const offer of offers.filter(({ do: kind, link }) => kind === 'click' && !link)) {
      const element = this.#handles[offer.handle];
      if (element && !this.#clicks.has(element)) this.#clicks.set(element, offer);
    }
    const unjudged = offers.filter((offer) => offer.do in GESTURES && !offer.link && !this.#judged.has(offer.family));
    for (const [name, members] of groupBy(unjudged, ({ family }) => family)) {
      this.#judged.add(name);
      if (!this.#areCovered(members)) continue;
      for (const offer of members) offer.isBuried = true;
      this.#families.add({ members, cover: this.#coverOf(members[0]) });
    }
  }

  /** Those that were marked and may be reached by now, as when a splash screen has gone. One hit test tells of most that they are not. */
  takeUncovered(): Offer[] {
    const places: Places = new Map();
    return [...this.#families].flatMap((family) => {
      const before = family.cover;
      family.cover = this.#coverOf(family.members[0]);
      if (family.cover === before || this.#areCovered(family.members)) return [];
      this.#families.delete(family);
      // What has taken the cover away may have moved them in the document.
      return family.members.map((offer) => {
        const element = this.#handles[offer.handle];
        return element?.isConnected ? { ...offer, target: addressOf(element, places) } : offer;
      });
    });
  }

  #coverOf({ handle }: Offer): Element | undefined {
    const element = this.#handles[handle];
    return element && coverOf(element);
  }

  #areCovered(members: readonly Offer[]): boolean {
    return members.every((offer, place) => prospectOf(this.#handles[offer.handle], offer, place) === 'covered');
  }
}
