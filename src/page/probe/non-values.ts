import type { HealthObservation } from '../health.js';

const GEOMETRY = ['d', 'points', 'transform', 'x', 'y', 'x1', 'y1', 'x2', 'y2', 'cx', 'cy', 'r', 'width', 'height'];
const WITHOUT_NUMBER = GEOMETRY.flatMap((name) => [`[${name}*="NaN"]`, `[${name}*="undefined"]`]).join();
const NON_VALUE = /(?<![A-Za-z])(NaN|undefined(?![a-z])|Invalid Date|\[object Object\])/g;

function isOnShow(element: Element): boolean {
  return !element.closest('defs, symbol') && element.checkVisibility({ visibilityProperty: true });
}

/** What a script leaves in a drawing when it reckons with a value that is not there. `text` is that of the page's body. */
export function findNonValues(text: string): HealthObservation['nonValues'] {
  const shapes = [...document.querySelectorAll(WITHOUT_NUMBER)].filter((each) => each instanceof SVGElement);
  const lettering = [...document.querySelectorAll('text')].filter(isOnShow).map(({ textContent }) => textContent);
  return {
    shapes: shapes.filter(isOnShow).length,
    words: [...new Set([text, ...lettering].join('\n').match(NON_VALUE))],
  };
}
