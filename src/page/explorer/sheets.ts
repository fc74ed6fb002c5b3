/** What the style sheets could show or hide. */
import type { SheetTexts } from '../actions.js';
import { ancestry } from './addresses.js';

/** The properties by which a rule brings a thing into reach, or takes it out. */
const REVEALING = ['display', 'visibility', 'left', 'top', 'height', 'max-height', 'transform', 'pointer-events'];

const readRules = Object.getOwnPropertyDescriptor(CSSStyleSheet.prototype, 'cssRules')?.get;

export function rulesOf(sheet: CSSStyleSheet | null): CSSRule[] {
  try {
    return [...(readRules?.call(sheet) as CSSRuleList)];
  } catch {
    // Another host's sheet may not be read.
    return [];
  }
}

/** As `rulesOf`, but another host's sheet is read from its text, without what it imports. */
function rulesIn(sheet: CSSStyleSheet | null, texts: SheetTexts): CSSRule[] {
  const [rules, text] = [rulesOf(sheet), texts[sheet?.href ?? '']];
  if (rules.length > 0 || text === undefined) return rules;
  const twin = new CSSStyleSheet();
  twin.replaceSync(text);
  return rulesOf(twin);
}

export function reveals({ style }: CSSStyleRule): boolean {
  return REVEALING.some((name) => style.getPropertyValue(name));
}

/** The style rules that hold only under some media query, each with all the queries around it. */
function* underMedia(rules: Iterable<CSSRule>, media: string, texts: SheetTexts): Generator<[CSSStyleRule, string]> {
  for (const rule of rules) {
    if (rule instanceof CSSStyleRule && media.trim()) yield [rule, media];
    const inner =
      rule instanceof CSSMediaRule || rule instanceof CSSImportRule ? `${media} ${rule.media.mediaText}` : media;
    if (rule instanceof CSSImportRule) yield* underMedia(rulesIn(rule.styleSheet, texts), inner, texts);
    else if (rule instanceof CSSMediaRule || rule instanceof CSSSupportsRule || rule instanceof CSSLayerBlockRule) {
      yield* underMedia(rule.cssRules, inner, texts);
    }
  }
}

/** The media queries, such as `(max-width: 480px)`, that show, hide or move one of `elements` or something around it. */
export function queriesOver(elements: readonly Element[], texts: SheetTexts): string[] {
  if (elements.length === 0) return [];
  const rules = [...document.styleSheets].flatMap((sheet) => [
    ...underMedia(rulesIn(sheet, texts), sheet.media.mediaText, texts),
  ]);
  const revealing = rules.filter(([rule]) => reveals(rule));
  const around = new Set(revealing.length > 0 ? elements.flatMap(ancestry) : []);
  // `:is()` passes over what only a sheet can say, such as a namespace's prefix.
  const applies = ({ selectorText }: CSSStyleRule): boolean =>
    [...document.querySelectorAll(`:is(${selectorText})`)].some((element) => around.has(element));
  return [...new Set(revealing.flatMap(([rule, media]) => (applies(rule) ? [media] : [])))];
}
