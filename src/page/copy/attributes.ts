import { prototypeOf, wrapConstructor, wrapMethod, wrapProperty } from '../patch.js';
import type { Redirector } from './redirector.js';
import { rewriteAttribute } from './rewriters.js';

const REFLECTED: Record<string, string[]> = {
  Image: ['src', 'srcset', 'crossOrigin'],
  Script: ['src', 'type', 'integrity', 'crossOrigin'],
  Link: ['href', 'imageSrcset', 'integrity', 'crossOrigin'],
  Media: ['src', 'crossOrigin'],
  Video: ['poster'],
  Source: ['src', 'srcset'],
  Track: ['src'],
  Input: ['src'],
  IFrame: ['src', 'srcdoc'],
  Frame: ['src'],
  Embed: ['src'],
  Object: ['data'],
  Body: ['background'],
  Base: ['href'],
  Meta: ['content', 'httpEquiv'],
};
const SVG_WITH_HREF = ['Image', 'FEImage', 'Use', 'Script', 'TextPath', 'MPath', 'Pattern', 'Filter', 'Gradient'];

const getAttribute = prototypeOf<Element>('Element')?.getAttribute;

function rewriteFor(element: Element, name: string, value: unknown, redirector: Redirector): string | undefined {
  const read = (other: string): string | undefined => getAttribute?.call(element, other) ?? undefined;
  return rewriteAttribute(element.localName.toLowerCase(), name.toLowerCase(), String(value), read, redirector);
}

/** Redirects the attributes that an element has already. */
export function redirectAttributes(element: Element, redirector: Redirector): void {
  for (const attribute of [...element.attributes]) {
    const value = rewriteFor(element, attribute.name, attribute.value, redirector);
    if (value === undefined) element.removeAttributeNode(attribute);
    else if (value !== attribute.value) attribute.value = value;
  }
}

/** Every way in which a script sets or reads an attribute that names a file. */
export function patchAttributes(realm: Window, redirector: Redirector): void {
  const elements = prototypeOf<Element>('Element', realm);
  const revealWritten = (value: unknown): unknown =>
    typeof value === 'string' ? redirector.reveal(value, { absolute: false }) : value;
  const revealAbsolute = (value: string): string => redirector.reveal(value, { absolute: true });
  for (const [method, at] of [
    ['setAttribute', 0],
    ['setAttributeNS', 1],
  ] as const) {
    wrapMethod(elements, method, (call, args: unknown[], element) => {
      if (args.length < at + 2 || typeof args[at + 1] === 'number') return call(...args);
      const value = rewriteFor(element, String(args[at]), args[at + 1], redirector);
      return value === undefined ? undefined : call(...args.slice(0, at + 1), value);
    });
    wrapMethod(elements, method.replace('set', 'get'), (call, args: unknown[]) => revealWritten(call(...args)));
  }

  for (const [kind, properties] of Object.entries(REFLECTED)) {
    for (const property of properties) {
      wrapProperty(prototypeOf<Element>(`HTML${kind}Element`, realm), property, {
        get: /^(src|href|data|poster)$/.test(property) ? revealAbsolute : undefined,
        set(set, value, element) {
          const result = rewriteFor(element, property, value, redirector);
          if (result !== undefined) set(result);
        },
      });
    }
  }
  for (const kind of ['Image', 'Media']) {
    wrapProperty(prototypeOf(`HTML${kind}Element`, realm), 'currentSrc', { get: revealAbsolute });
  }
  wrapConstructor(realm, 'Audio', (args: (string | URL)[]) =>
    args.map((url) => url && redirector.redirect(String(url), 'media')),
  );

  wrapProperty(prototypeOf<Attr>('Attr', realm), 'value', {
    set: (set, value, { ownerElement, name }) =>
      set(ownerElement ? (rewriteFor(ownerElement, name, value, redirector) ?? '') : value),
  });

  const owners = new WeakMap<object, Element>();
  for (const kind of SVG_WITH_HREF) {
    wrapProperty(prototypeOf<Element>(`SVG${kind}Element`, realm), 'href', {
      get: (href: object, element) => (owners.set(href, element), href),
    });
  }
  wrapProperty(prototypeOf('SVGAnimatedString', realm), 'baseVal', {
    get: revealWritten,
    set(set, value, href) {
      const element = owners.get(href);
      set(element ? rewriteFor(element, 'href', value, redirector) : value);
    },
  });
}
