// Distils MDN's browser-compat-data (CC0), 15 MB of JSON, to what the rules need to know about vendor prefixes.
import { createRequire } from 'node:module';

const { css, __meta } = createRequire(import.meta.url)('@mdn/browser-compat-data');
const BROWSERS = { chrome: 'Chrome', firefox: 'Firefox', safari: 'Safari' };
const PREFIXED = /^:*-[a-z]+-/;

/** Each feature under `tree`, at any depth, with the name of its parent. */
function* features(tree, parent) {
  for (const [name, node] of Object.entries(tree)) {
    if (name === '__compat') continue;
    if (node.__compat) yield { name, parent, compat: node.__compat };
    yield* features(node, name);
  }
}

function addFeature(table, key, { name, compat }) {
  const isStandard = Boolean(compat.status?.standard_track);
  for (const [id, browser] of Object.entries(BROWSERS)) {
    for (const support of [compat.support[id] ?? []].flat()) {
      const written = (support.alternative_name ?? (support.prefix ?? '') + name).replace(/^:+|\(\)$/g, '');
      if (!PREFIXED.test(written)) continue;
      const entry = (table[key(written)] ??= { browsers: [] });
      if (isStandard && !PREFIXED.test(name)) entry.standard ??= name;
      if (isStandard && PREFIXED.test(name)) entry.isSpecified = true;
      const isAlive = support.version_added && !support.version_removed && !support.flags;
      if (isAlive && !entry.browsers.includes(browser)) entry.browsers.push(browser);
    }
  }
}

export function prefixTable() {
  const table = {};
  for (const feature of features(css.properties)) {
    addFeature(table, (written) => `${feature.parent ? 'value' : 'property'} ${written}`, feature);
  }
  for (const feature of features(css.types)) addFeature(table, (written) => `value ${written}`, feature);
  for (const feature of features(css.selectors)) addFeature(table, (written) => `selector ${written}`, feature);
  for (const feature of features(css['at-rules'])) addFeature(table, (written) => `at-rule ${written}`, feature);
  const standardNames = (kind, tree, depth) =>
    [...features(tree)]
      .filter(({ name, parent, compat }) => compat.status?.standard_track && !PREFIXED.test(name) && depth(parent))
      .map(({ name }) => `${kind} ${name}`);
  const standard = [
    ...standardNames('property', css.properties, (parent) => !parent),
    ...standardNames('value', css.properties, Boolean),
    ...standardNames('value', css.types, () => true),
    ...standardNames('selector', css.selectors, (parent) => !parent),
    ...standardNames('at-rule', css['at-rules'], (parent) => !parent),
  ];
  return { version: __meta.version, prefixed: table, standard: [...new Set(standard)] };
}
