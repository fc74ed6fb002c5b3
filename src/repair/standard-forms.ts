/** Adds the standard form next to lone prefixes. The prefixed form stays, and the new one is laid out like it. */
import type { Capture } from '../capture/capture.js';
import { moderniseGradients } from '../formats/css/gradients.js';
import { standardProperty, type LonePrefix } from '../formats/css/lone-prefixes.js';
import type { Block, Declaration, Sheet } from '../formats/css/outline.js';
import { supportOf, withoutPrefix } from '../formats/css/prefix-support.js';
import { liftEdits } from '../formats/references/markup.js';
import { spliceString } from '../formats/text.js';
import { groupBy, uniqueBy } from '../util/collections.js';
import { asciiCss, cssMark, insertAt } from './marks.js';
import { lonePrefixesInFiles } from './obsolete/prefixes.js';
import type { Editing } from './repair.js';

/** Keywords that were renamed along with their properties. */
const RENAMED_VALUES: Record<string, Record<string, string | undefined> | undefined> = {
  'flex-direction': { horizontal: 'row', vertical: 'column' },
  'justify-content': { start: 'flex-start', end: 'flex-end', justify: 'space-between', distribute: 'space-around' },
  'image-rendering': { 'nearest-neighbor': 'pixelated', bicubic: 'auto' },
};

/** `css` is the sheet's text, whose spacing is kept. */
function standardDeclaration(css: string, { property, value, start, end }: Declaration): string {
  const name = standardProperty(property);
  const modern = moderniseGradients(value).replace(
    /url\([^)]*\)|"[^"]*"|'[^']*'|(?<![\w-])(-[a-z]+-[a-z][\w-]*)/gi,
    (part, prefixed?: string) => {
      return prefixed ? (supportOf('value', prefixed).standard ?? withoutPrefix(prefixed)) : part;
    },
  );
  const valueStart = css.indexOf(value, css.indexOf(':', start) + 1);
  const [colon, rest] = [css.slice(start + property.length, valueStart), css.slice(valueStart + value.length, end)];
  return name + colon + (RENAMED_VALUES[name]?.[modern] ?? modern) + rest;
}

/** The line break and indentation before `offset`, or else the space there. */
function spacingBefore(css: string, offset: number): string {
  const space = css.slice(css.slice(0, offset).trimEnd().length, offset);
  return /\r?\n[ \t]*$/.exec(space)?.[0] ?? space.slice(0, 1);
}

/** The block's own text from its `{` on, with each declaration in its standard form. */
function standardBody({ region: { text }, blocks }: Sheet, { start, end, preludeStart, prelude }: Block): string {
  const open = text.indexOf('{', Math.max(start, preludeStart + prelude.length));
  const from = text.slice(0, open).trimEnd().length;
  const edits = blocks
    .filter((block) => block.start >= start && block.end <= end)
    .flatMap(({ declarations }) => declarations)
    .map((each) => ({ start: each.start - from, end: each.end - from, text: standardDeclaration(text, each) }));
  return spliceString(text.slice(from, end), edits);
}

function standardFormOf(
  { kind, name, standard, sheet, block, declaration }: LonePrefix,
  mark: string,
): { at: number; css: string } {
  const { text } = sheet.region;
  if (declaration) {
    const at = text.slice(0, declaration.end).trimEnd().length;
    return {
      at,
      css: `;${spacingBefore(text, declaration.start)}${mark} ${standardDeclaration(text, { ...declaration, end: at })}`,
    };
  }
  const head =
    kind === 'at-rule'
      ? `@${standard} ${block.prelude}`
      : block.prelude.replaceAll(name, standard ?? '').replace(/:+(?=placeholder)/g, '::');
  const body = standardBody(sheet, block);
  return {
    at: block.end,
    css: `${spacingBefore(text, block.start) || (/\r?\n/.exec(body)?.[0] ?? '')}${mark} ${head}${body}`,
  };
}

export function addStandardForms(capture: Capture, id: string, isWanted: (lone: LonePrefix) => boolean): Editing[] {
  const lones = lonePrefixesInFiles(capture.texts.values()).filter((lone) => lone.standard && isWanted(lone));
  return [...groupBy(lones, ({ file }) => file)].map(([file, inFile]) => {
    const edits = [...groupBy(inFile, ({ sheet }) => sheet)].flatMap(([{ region }, inSheet]) => {
      // If one thing has several prefixes, the standard form follows the last, which is the one that applied.
      const last = uniqueBy(inSheet.toReversed(), ({ kind, block, declaration }) => {
        return declaration ? `${block.start} ${standardProperty(declaration.property)}` : `${kind} ${block.prelude}`;
      });
      return liftEdits(
        file.text,
        region,
        last.map((lone) => standardFormOf(lone, cssMark(id))).map(({ at, css }) => insertAt(at, asciiCss(css))),
      );
    });
    return { file, edits };
  });
}
