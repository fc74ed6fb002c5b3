import type { Observation } from '../api.js';
import { mapArguments } from '../patch.js';
import { interceptStyleWrites } from '../style-writes.js';
import { callSite } from './call-site.js';

const MOST_STYLES = 2000;

/** An animation sets the same few properties thousands of times. */
const cssNames = new Map<string, string>();

/** `webkitTransform` as `-webkit-transform`. */
function cssName(property: string): string {
  if (property.includes('-')) return property;
  let name = cssNames.get(property);
  if (name === undefined) {
    name = property
      .replace(/^(webkit|moz|ms|o)(?=[A-Z])/, '-$1')
      .replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    cssNames.set(property, name);
  }
  return name;
}

/** Collects the CSS that scripts set. Of texts that differ only in their numbers, the first is kept. */
export function watchScriptStyles(ignored: readonly string[]): Map<string, Observation['scriptStyles'][number]> {
  const styles = new Map<string, Observation['scriptStyles'][number]>();
  const note = (css: string): void => {
    const shape = css.replace(/-?[\d.]+|#[\da-f]+/gi, '');
    if (!styles.has(shape) && styles.size < MOST_STYLES) styles.set(shape, { css, site: callSite() });
  };
  const withoutIgnored = (css: string): string =>
    ignored.reduce((text, name) => text.replaceAll(name, `-gone${name}`), css);
  const seen = (css: unknown): unknown => (note(String(css)), typeof css === 'string' ? withoutIgnored(css) : css);
  interceptStyleWrites(window, (property, value) => {
    if (value) note(property === 'cssText' ? value : `${cssName(property)}: ${value}`);
    return ignored.includes(cssName(property)) ? '' : withoutIgnored(value);
  });
  mapArguments(Element.prototype, 'setAttribute', (args: unknown[]) =>
    args[0] === 'style' ? ['style', seen(args[1])] : args,
  );
  for (const name of ['insertRule', 'replace', 'replaceSync']) {
    mapArguments(CSSStyleSheet.prototype, name, ([css, ...rest]: unknown[]) => [seen(css), ...rest]);
  }
  return styles;
}
