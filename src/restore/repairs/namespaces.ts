import { findAttribute } from '../../references/markup.js';
import { insertAt, markElement } from '../marks.js';
import { editEach, type Repair } from '../repair.js';

const PREFIXES = { xlink: 'http://www.w3.org/1999/xlink', ev: 'http://www.w3.org/2001/xml-events' };

export const namespaces: Repair = {
  id: 'namespaces',
  reason:
    'Declares the namespaces that the plug-in viewers took for granted, and without which a browser draws nothing.',
  plan(capture) {
    return editEach(capture, ({ markup }) => {
      const [root] = markup?.syntax === 'xml' ? markup.elements : [];
      if (!markup || root?.tag !== 'svg') return [];
      const isUndeclared = (prefix: string): boolean =>
        markup.elements.some((element) => {
          let scope: typeof element | undefined = element.attributes.some(({ name }) => name.startsWith(`${prefix}:`))
            ? element
            : undefined;
          if (!scope) return false;
          while (scope && !findAttribute(scope, `xmlns:${prefix}`)) scope = scope.parent;
          return !scope;
        });
      const missing = Object.entries(PREFIXES).flatMap(([prefix, uri]) =>
        isUndeclared(prefix) ? ` xmlns:${prefix}="${uri}"` : [],
      );
      if (!findAttribute(root, 'xmlns')) missing.unshift(' xmlns="http://www.w3.org/2000/svg"');
      return missing.length > 0
        ? [insertAt(root.start + '<svg'.length, missing.join('')), markElement(root, this.id)]
        : [];
    });
  },
};
