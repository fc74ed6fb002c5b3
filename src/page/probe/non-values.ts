import { groupBy, sum } from '../../lists.js';
import type { HealthObservation } from '../health.js';
import { prototypeOf, watchMethod } from '../patch.js';

const GEOMETRY = ['d', 'points', 'transform', 'x', 'y', 'x1', 'y1', 'x2', 'y2', 'cx', 'cy', 'r', 'width', 'height'];
const WITHOUT_NUMBER = GEOMETRY.flatMap((name) => [`[${name}*="NaN"]`, `[${name}*="undefined"]`]).join();
const NON_VALUE = /(?<![A-Za-z])(NaN|undefined(?![a-z])|Invalid Date|\[object Object\])/g;
const afterScript = queueMicrotask.bind(globalThis);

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

/**
 * Returns a function that gives the texts on the canvases in view. Only what a script last wrote in one go is counted,
 * since anything earlier may have been painted over.
 */
function watchCanvasTexts(): () => string[] {
  const texts = new Map<HTMLCanvasElement, string[]>();
  const beingWritten = new Set<HTMLCanvasElement>();
  const contexts = prototypeOf<CanvasRenderingContext2D>('CanvasRenderingContext2D');
  const note = ([text]: unknown[], { canvas }: CanvasRenderingContext2D): void => {
    if (!canvas.isConnected) return;
    if (beingWritten.size === 0) afterScript(() => beingWritten.clear());
    if (!beingWritten.has(canvas)) texts.set(canvas, []);
    beingWritten.add(canvas);
    texts.get(canvas)?.push(String(text));
  };
  for (const name of ['fillText', 'strokeText']) watchMethod(contexts, name, note);
  watchMethod(contexts, 'clearRect', (_, { canvas }) => texts.get(canvas)?.splice(0));
  return () => [...texts].flatMap(([canvas, written]) => (isOnShow(canvas) ? written : []));
}

/**
 * Begins to watch for what a script leaves in a drawing when it reckons with a value that is not there. The function
 * that reports takes the text of the page's body.
 */
export function watchNonValues(): (text: string) => HealthObservation['nonValues'] {
  const canvasTexts = watchCanvasTexts();
  return (text) => {
    const lettering = [...document.querySelectorAll('text')].filter(isOnShow).map(({ textContent }) => textContent);
    const words = [text, ...lettering, ...canvasTexts()].join('\n').match(NON_VALUE);
    return { shapes: countWithoutNumber(), words: [...new Set(words)] };
  };
}
