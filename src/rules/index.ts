import { blankRender } from './blank-render.js';
import { externalDependency } from './external-dependency.js';
import { externalFont } from './external-font.js';
import { fontFallback } from './font-fallback.js';
import { jsOnlyState } from './js-only-state.js';
import { missingResource } from './missing-resource.js';
import { prefixedCss } from './prefixed-css.js';
import type { Rule } from './rule.js';
import { scriptError } from './script-error.js';
import { serverDependency } from './server-dependency.js';

/** Among findings of equal weight, causes come before their effects. */
export const RULES: readonly Rule[] = [
  missingResource,
  scriptError,
  blankRender,
  serverDependency,
  externalDependency,
  externalFont,
  fontFallback,
  prefixedCss,
  jsOnlyState,
];
