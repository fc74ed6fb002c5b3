import { groupBy } from '../../lists.js';

/**
 * Elements of one sort are taken to do alike things. They have the same tag, the same names apart from those with a
 * number, and the same `data-` attributes, whatever those hold: a handler often asks only whether there is one.
 */
export function sortOf(element: Element): string {
  const names = ['id', 'class', 'name'].map((name) =>
    element
      .getAttribute(name)
      ?.replace(/\S*\d\S*/g, '')
      .trim(),
  );
  const marks = element.getAttributeNames().filter((name) => /^data-\D+$/.test(name));
  return [element.localName, ...names, ...marks].join(' ');
}

/** At most `most` elements of each sort, evenly spread. */
export function sampleOf(elements: readonly Element[], most: number): Set<Element> {
  if (elements.length <= most) return new Set(elements);
  const spread = (alike: Element[]): Element[] =>
    alike.filter((_, index) => index % Math.ceil(alike.length / most) === 0);
  return new Set([...groupBy(elements, sortOf).values()].flatMap(spread));
}
