import type { Observation } from '../api.js';
import { watchMethod } from '../patch.js';
import { interceptStyleWrites } from '../style-writes.js';
import { callSite } from './call-site.js';

const MOST_STYLES = 2000;

/** `webkitTransform` as `-webkit-transform`. */
function cssName(property: string): string {
  if (property.includes('-')) return property;
  return property
    .replace(/^(webkit|moz|ms|o)(?=[A-Z])/, '-$1')
    .replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Collects the CSS that scripts set. Of texts that differ only in their numbers, the first is kept. */
export function watchScriptStyles(): Map<string, Observation['scriptStyles'][number]> {
  const styles = new Map<string, Observation['scriptStyles'][number]>();
  const note = (css: string): void => {
    const shape = css.replace(/-?[\d.]+|#[\da-f]+/gi, '');
    if (!styles.has(shape) && styles.size < MOST_STYLES) styles.set(shape, { css, site: callSite() });
  };
  interceptStyleWrites(window, (property, value) => {
    if (value) note(property === 'cssText' ? value : `${cssName(property)}: ${value}`);
    return value;
  });
  watchMethod(Element.prototype, 'setAttribute', ([name, value]) => name === 'style' && note(String(value)));
  for (const name of ['insertRule', 'replace', 'replaceSync'])
    watchMethod(CSSStyleSheet.prototype, name, ([css]) => note(String(css)));
  return styles;
}
