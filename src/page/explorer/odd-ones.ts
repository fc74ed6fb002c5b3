/** Of many like controls only the first few may be tried. One that is painted unlike the rest should be among them. */
import { groupBy } from '../../lists.js';
import type { Offer } from '../actions.js';

/** A look is odd if no more than one in so many has it. */
const RARITY = 8;
/** With more odd looks than this, the family is simply colourful. */
const MOST_ODD = 3;

function lookOf(element: Element): string {
  const { fill, stroke, color, backgroundColor, opacity, cursor } = getComputedStyle(element);
  return [fill, stroke, color, backgroundColor, opacity, cursor].join();
}

/** The first of each odd look, in a family whose members are `elements`. */
function oddAmong(elements: readonly Element[]): Element[] {
  if (elements.length < RARITY) return [];
  const odd = [...groupBy(elements, lookOf).values()].filter(({ length }) => length * RARITY <= elements.length);
  return odd.length > MOST_ODD ? [] : odd.map(([first]) => first);
}

/** The same offers, with those of odd elements right after their family's first. */
export function withOddOnesEarly(offers: readonly Offer[], handles: readonly Element[]): Offer[] {
  const followers = new Map<Offer, Offer[]>();
  for (const family of groupBy(offers, (offer) => offer.family).values()) {
    const odd = new Set<unknown>(oddAmong([...new Set(family.flatMap(({ handle }) => handles[handle] ?? []))]));
    followers.set(
      family[0],
      family.filter(({ handle }) => odd.has(handles[handle])),
    );
  }
  return [...new Set(offers.flatMap((offer) => [offer, ...(followers.get(offer) ?? [])]))];
}
