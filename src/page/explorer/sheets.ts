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

type RuleUnderMedia = [rule: CSSStyleRule, media: string];

function* styleRulesIn(rules: CSSRuleList | undefined, media: string): Generator<RuleUnderMedia> {
  for (const rule of rules ?? []) {
    const inner =
      rule instanceof CSSMediaRule || rule instanceof CSSImportRule ? `${media} ${rule.media.mediaText}` : media;
    if (rule instanceof CSSStyleRule) yield [rule, media.trim()];
    else if (rule instanceof CSSImportRule) yield* styleRulesIn(rulesOf(rule.styleSheet), inner);
    else if (rule instanceof CSSMediaRule || rule instanceof CSSSupportsRule || rule instanceof CSSLayerBlockRule) {
      yield* styleRulesIn(rule.cssRules, inner);
    }
  }
}

/** The document's style rules, each with all the media queries around it. */
export function styleRules(): RuleUnderMedia[] {
  return [...document.styleSheets].flatMap((sheet) => [...styleRulesIn(rulesOf(sheet), sheet.media.mediaText)]);
}

/** The declarations by which a rule reveals or hides. Others may name files, by addresses that hold only in their own sheet. */
export function revealingPartOf({ style }: CSSStyleRule): string {
  const declarations = REVEALING.flatMap((name) => {
    const value = style.getPropertyValue(name);
    return value ? `${name}: ${value}${style.getPropertyPriority(name) && ' !important'}` : [];
  });
  return declarations.join(';');
}

/** The media queries, such as `(max-width: 480px)`, that show, hide or move one of `elements` or something around it. */
export function queriesOver(elements: readonly Element[]): string[] {
  if (elements.length === 0) return [];
  const revealing = styleRules().filter(([rule, media]) => media && revealingPartOf(rule));
  const around = new Set(revealing.length > 0 ? elements.flatMap(ancestry) : []);
  // `:is()` passes over what only a sheet can say, such as a namespace's prefix.
  const applies = ({ selectorText }: CSSStyleRule): boolean =>
    [...document.querySelectorAll(`:is(${selectorText})`)].some((element) => around.has(element));
  return [...new Set(revealing.flatMap(([rule, media]) => (applies(rule) ? [media] : [])))];
}
