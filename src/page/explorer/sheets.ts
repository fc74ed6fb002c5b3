/** What the style sheets could show or hide. */
import type { SheetTexts } from '../actions.js';
import { ancestry } from './addresses.js';

/** The properties by which a rule brings a thing into reach, or takes it out. */
const REVEALING = ['display', 'visibility', 'left', 'top', 'height', 'max-height', 'transform', 'pointer-events'];

/** The browser's own, since the probe would take a call of its wrappers for the work's. */
const readRules = Object.getOwnPropertyDescriptor(CSSStyleSheet.prototype, 'cssRules')?.get;
const { replaceSync } = CSSStyleSheet.prototype;

/** By address, a twin of each sheet that the page may not read, such as another host's. */
const twins = new Map<string, CSSStyleSheet>();

export function sheetOf(css: string): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  replaceSync.call(sheet, css);
  return sheet;
}

export function addTwins(texts: SheetTexts): void {
  for (const [url, text] of Object.entries(texts)) twins.set(url, sheetOf(text));
}

/** Changes when there are more or fewer sheets to read. */
export function countSheets(): number {
  return document.styleSheets.length + twins.size;
}

function rulesOf(sheet: CSSStyleSheet | null): CSSRuleList | undefined {
  try {
    return readRules?.call(twins.get(sheet?.href ?? '') ?? sheet) as CSSRuleList;
  } catch {
    return undefined;
  }
}

function* unreadIn(sheet: CSSStyleSheet | null): Generator<string> {
  const rules = rulesOf(sheet);
  if (!rules && sheet?.href) yield sheet.href;
  for (const rule of rules ?? []) {
    if (rule instanceof CSSImportRule) yield* unreadIn(rule.styleSheet);
    // No import follows any other rule.
    else if (!(rule instanceof CSSLayerStatementRule)) return;
  }
}

/** The addresses of the sheets that the page may not read, and that have no twin yet. */
export function unreadSheets(): string[] {
  return [...document.styleSheets].flatMap((sheet) => [...unreadIn(sheet)]);
}

/** Where a rule stands: within all these media queries, and nested in a rule of this selector. */
interface Setting {
  media: string;
  selector?: string;
}

interface StyleRule extends Required<Setting> {
  style: CSSStyleDeclaration;
}

/** A container's size is apt to follow the window's, so its query counts as one about the screen. */
function queryOf(rule: CSSRule): string {
  if (rule instanceof CSSMediaRule || rule instanceof CSSImportRule) return rule.media.mediaText;
  return rule instanceof CSSContainerRule ? rule.containerQuery.replace(/(?:inline|block)-size/g, 'width') : '';
}

function* styleRulesIn(rules: CSSRuleList | undefined, { media, selector: outer }: Setting): Generator<StyleRule> {
  for (const rule of rules ?? []) {
    const inner = { media: `${media} ${queryOf(rule)}`.trim(), selector: outer };
    if (rule instanceof CSSStyleRule) {
      const selector = outer ? rule.selectorText.replaceAll('&', () => `:is(${outer})`) : rule.selectorText;
      yield { selector, media, style: rule.style };
      yield* styleRulesIn(rule.cssRules, { media, selector });
    } else if (rule instanceof CSSImportRule) yield* styleRulesIn(rulesOf(rule.styleSheet), inner);
    else if (rule instanceof CSSGroupingRule) yield* styleRulesIn(rule.cssRules, inner);
    // Bare declarations, as in `nav { @media print { display: none } }`.
    else if (outer && 'style' in rule) yield { selector: outer, media, style: rule.style as CSSStyleDeclaration };
  }
}

export function styleRules(): StyleRule[] {
  return [...document.styleSheets].flatMap((sheet) => [
    ...styleRulesIn(rulesOf(sheet), { media: sheet.media.mediaText }),
  ]);
}

/** The declarations by which a rule reveals or hides. Others may name files, by addresses that hold only in their own sheet. */
export function revealingPartOf({ style }: StyleRule): string {
  const declarations = REVEALING.flatMap((name) => {
    const value = style.getPropertyValue(name);
    return value ? `${name}: ${value}${style.getPropertyPriority(name) && ' !important'}` : [];
  });
  return declarations.join(';');
}

/** The media queries, such as `(max-width: 480px)`, that show, hide or move one of `elements` or something around it. */
export function queriesOver(elements: readonly Element[]): string[] {
  if (elements.length === 0) return [];
  const revealing = styleRules().filter((rule) => rule.media && revealingPartOf(rule));
  const around = new Set(revealing.length > 0 ? elements.flatMap(ancestry) : []);
  // `:is()` passes over what only a sheet can say, such as a namespace's prefix.
  const applies = ({ selector }: StyleRule): boolean =>
    [...document.querySelectorAll(`:is(${selector})`)].some((element) => around.has(element));
  return [...new Set(revealing.filter(applies).map(({ media }) => media))];
}
