/** The plug-in viewers offered each DOM property also in Java's manner: `evt.getTarget()`, `text.setData(...)`. */
import { prototypeOf } from '../patch.js';
import { define } from './define.js';

const INTERFACES =
  /^(SVG.*|Node|NodeList|NamedNodeMap|HTMLCollection|Element|Attr|CharacterData|Document|CSSStyleDeclaration|(UI|Mouse|Keyboard)?Event)$/;

for (const name of Object.getOwnPropertyNames(window).filter((each) => INTERFACES.test(each))) {
  const prototype = prototypeOf(name);
  for (const [property, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(prototype ?? {}))) {
    const capitalised = property.charAt(0).toUpperCase() + property.slice(1);
    if (get) define(prototype, `get${capitalised}`, get);
    if (set) define(prototype, `set${capitalised}`, set);
  }
}

define(Event.prototype, 'getCurrentNode', function (this: Event) {
  return this.currentTarget;
});
