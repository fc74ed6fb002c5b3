import type { FontUse } from '../../browser/visit.js';
import type { Capture } from '../../capture/capture.js';
import { GENERIC_FAMILY, sheetsIn } from '../../formats/css/outline.js';
import { findAttribute, liftEdits } from '../../formats/references/markup.js';
import { cssMark, insertAt, markElement } from '../marks.js';
import { editEach, type Editing, type Repair } from '../repair.js';

const ID = 'generic-fallback';
const KINDS: [RegExp, string][] = [
  [/mono|courier|consol|menlo|monaco|typewriter/i, 'monospace'],
  [
    /sans|gothic|grotes|arial|helvet|verdana|tahoma|trebuchet|futura|myriad|frutiger|univers|geneva|lucida|calibri|segoe|roboto|avenir|impact/i,
    'sans-serif',
  ],
  [/serif|baskerville|garamond|georgia|times|caslon|bodoni|didot|palatino/i, 'serif'],
];

/** The generic family to append to a font stack that has none. A font of unknown kind gets `otherwise`. */
function fallbackFor(stack: string, bare: ReadonlySet<string>, otherwise: string): string | undefined {
  const last = (stack.split(',').at(-1) ?? '').replace(/["']/g, '').trim().toLowerCase();
  const family = [...bare].find((name) => last === name || last.endsWith(` ${name}`));
  return family && (KINDS.find(([pattern]) => pattern.test(family))?.[1] ?? otherwise);
}

/** Ends the font lists of these uses with a generic family, if they have none. */
export function addFallbacks(capture: Capture, isWanted: (use: FontUse) => boolean, otherwise: string): Editing[] {
  const uses = capture.pages
    .flatMap(({ fonts }) => fonts)
    .filter((use) => isWanted(use) && !use.families.some((family) => GENERIC_FAMILY.test(family)));
  const bare = new Set(uses.flatMap(({ families }) => families.at(-1)?.toLowerCase() ?? []));
  return editEach(capture, (file) => [
    ...sheetsIn(file, /font/i).flatMap(({ region, blocks }) => {
      const declarations = blocks.filter(({ atRule }) => atRule !== 'font-face').flatMap((block) => block.declarations);
      const edits = declarations.flatMap(({ property, value, start }) => {
        const generic = /^font(-family)?$/.test(property) ? fallbackFor(value, bare, otherwise) : undefined;
        return generic
          ? [
              insertAt(
                region.text.indexOf(value, start + property.length) + value.length,
                ` ${cssMark(ID)}, ${generic}`,
              ),
            ]
          : [];
      });
      return liftEdits(file.text, region, edits);
    }),
    ...(file.markup?.elements ?? []).flatMap((element) => {
      const value = element.name === 'font-face' ? undefined : findAttribute(element, 'font-family')?.value;
      const generic = value && fallbackFor(value.text, bare, otherwise);
      return generic
        ? [markElement(element, ID), ...liftEdits(file.text, value, [insertAt(value.text.length, `, ${generic}`)])]
        : [];
    }),
  ]);
}

export const genericFallback: Repair = {
  id: ID,
  reason: 'Adds a general kind of face, such as sans-serif, after fonts that the work takes to be installed.',
  // `serif` is the browser's default.
  plan: (capture) => addFallbacks(capture, ({ webFonts }) => webFonts.length === 0, 'serif'),
};
