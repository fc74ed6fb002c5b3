import { groupBy, sum } from '../../lists.js';
import type { HealthObservation } from '../health.js';

const GEOMETRY = ['d', 'points', 'transform', 'x', 'y', 'x1', 'y1', 'x2', 'y2', 'cx', 'cy', 'r', 'width', 'height'];
const WITHOUT_NUMBER = GEOMETRY.flatMap((name) => [`[${name}*="NaN"]`, `[${name}*="undefined"]`]).join();
const NON_VALUE = /(?<![A-Za-z])(NaN|undefined(?![a-z])|Invalid Date|\[object Object\])/g;

function isOnShow(element: Element): boolean {
  return !element.closest('defs, symbol') && element.checkVisibility({ visibilityProperty: true });
}

/** Shapes that one line of a script has made have the same of these. */
function makeOf(shape: Element): string {
  return [shape.localName, shape.getAttribute('class'), ...shape.getAttributeNames()].join();
}

/** A few among many alike are gaps in the data, which an artist may well leave undrawn. */
function countWithoutNumber(): number {
  const shown = (selector: string): Element[] =>
    [...document.querySelectorAll(selector)].filter((each) => each instanceof SVGElement && isOnShow(each));
  const faulty = groupBy(shown(WITHOUT_NUMBER), makeOf);
  const all = groupBy(faulty.size > 0 ? shown('*') : [], makeOf);
  return sum([...faulty].map(([make, { length }]) => (2 * length > (all.get(make)?.length ?? 0) ? length : 0)));
}

/** What a script leaves in a drawing when it reckons with a value that is not there. `text` is that of the page's body. */
export function findNonValues(text: string): HealthObservation['nonValues'] {
  const lettering = [...document.querySelectorAll('text')].filter(isOnShow).map(({ textContent }) => textContent);
  return { shapes: countWithoutNumber(), words: [...new Set([text, ...lettering].join('\n').match(NON_VALUE))] };
}
