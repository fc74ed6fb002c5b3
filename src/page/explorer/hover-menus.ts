/** An event made by script sets no `:hover`, so what a rule such as `nav:hover ul` would show counts as shown. */
import { countSheets, revealingPartOf, sheetOf, styleRules } from './sheets.js';

/** Matches anything, and weighs as much as `:hover`. */
const ALWAYS = ':is(*, :hover)';

let menus = { sheets: -1, selector: '', css: '' };

/** `a, :is(b, c)` as `a` and `:is(b, c)`. */
function splitList(list: string): string[] {
  const selectors = [''];
  let depth = 0;
  for (const [part] of list.matchAll(/\\.|"(?:\\.|[^"])*"|[^]/g)) {
    depth += Number(part === '(') - Number(part === ')');
    if (part === ',' && depth === 0) selectors.push('');
    else selectors[selectors.length - 1] += part;
  }
  return selectors;
}

/** A rule counts whatever media query it is under, since our browser may deny `(hover: hover)`. */
function readMenus(): typeof menus {
  const rules = styleRules()
    .filter(({ selector }) => selector.includes(':hover'))
    .flatMap((rule) => splitList(rule.selector).map((selector) => ({ selector, css: revealingPartOf(rule) })))
    .filter(({ selector, css }) => css && /:hover\)*[\s>+~]+\S/.test(selector))
    .map(({ selector, css }) => ({ selector: selector.replaceAll(':hover', ALWAYS), css }));
  return {
    sheets: countSheets(),
    selector: `:is(${rules.map(({ selector }) => selector).join()})`,
    css: rules.map(({ selector, css }) => `${selector} { ${css} }`).join('\n'),
  };
}

export function isInHoverMenu(element: Element): boolean {
  if (menus.sheets !== countSheets()) menus = readMenus();
  return menus.css !== '' && element.closest(menus.selector) !== null;
}

/** A handler may measure its element, which in a closed menu has no size. */
export function withMenuOpen<T>(element: Element, task: () => T): T {
  if (element.checkVisibility() || !isInHoverMenu(element)) return task();
  const sheet = sheetOf(menus.css);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  const result = task();
  document.adoptedStyleSheets = document.adoptedStyleSheets.filter((each) => each !== sheet);
  return result;
}
