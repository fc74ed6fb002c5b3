/** Names for frames and elements that mean the same in the original and in its copy. */
import { watchShadowRoots } from '../shadow-roots.js';

export const shadowRoots = new Map<Element, ShadowRoot>();
watchShadowRoots((root) => shadowRoots.set(root.host, root));

export function selectAll(selector: string): Element[] {
  return [document, ...shadowRoots.values()].flatMap((root) => [...root.querySelectorAll(selector)]);
}

/** A window of another origin still tells its parent and its frames. */
export function frameAddress(frame: Window = window): string {
  const { parent } = frame;
  if (!parent || parent === frame) return '';
  let index = 0;
  while (index < parent.length && parent[index] !== frame) index++;
  return [frameAddress(parent), String(index)].filter(Boolean).join('.');
}

/** `s` stands for a step into a shadow root. */
function stepsTo(element: Element): string[] {
  const parent = element.parentNode;
  if (!(parent instanceof Element || parent instanceof ShadowRoot)) return [];
  const index = String(Array.prototype.indexOf.call(parent.children, element));
  return parent instanceof ShadowRoot ? [...stepsTo(parent.host), 's', index] : [...stepsTo(parent), index];
}

export function addressOf(element: Element): string {
  const id = element.getAttribute('id');
  return stepsTo(element).join('.') + (id && document.getElementById(id) === element ? `#${id}` : '');
}

/** An id may be made up anew in each visit, and a place may shift. Either will do. */
export function elementAt(address: string): Element | undefined {
  const [, path = '', id] = /^([^#]*)(?:#(.*))?$/s.exec(address) ?? [];
  let node: Element | ShadowRoot | null | undefined = document.documentElement;
  for (const step of path ? path.split('.') : []) {
    node = step === 's' ? shadowRoots.get(node as Element) : node?.children[Number(step)];
  }
  return (id ? document.getElementById(id) : null) ?? (node instanceof Element ? node : undefined);
}

/** The innermost element at a point, also inside shadow roots. */
export function elementUnder(x: number, y: number, root: Document | ShadowRoot = document): Element | undefined {
  const element = root.elementFromPoint(x, y) ?? undefined;
  const inner = element && shadowRoots.get(element);
  return inner && inner !== root ? (elementUnder(x, y, inner) ?? element) : element;
}

function parentOf(element: Element): Element | undefined {
  const parent = element.parentNode;
  return parent instanceof ShadowRoot ? parent.host : parent instanceof Element ? parent : undefined;
}

/** The element and all that hold it, the innermost first. */
export function ancestry(element: Element | undefined): Element[] {
  const chain: Element[] = [];
  for (let each = element; each; each = parentOf(each)) chain.push(each);
  return chain;
}
