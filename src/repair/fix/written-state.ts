/** Writes into the markup what scripts set on elements that have an id: their attributes, and the content of empty ones. */
import type { Capture, TextFile } from '../../capture/capture.js';
import { parseMarkup } from '../../formats/references/find.js';
import {
  escapeMarkup,
  findAttribute,
  liftEdits,
  readAttribute,
  type MarkupElement,
} from '../../formats/references/markup.js';
import { withoutFragment } from '../../formats/references/urls.js';
import type { Edit } from '../../formats/text.js';
import { uniqueBy } from '../../util/collections.js';
import { appendTo, asciiMarkup, insertAt } from '../marks.js';
import type { Repair } from '../repair.js';

/** In characters. A larger drawing would bury the artist's own markup. */
const LONGEST_CONTENT = 4000;

function attributeEdits({ text }: TextFile, element: MarkupElement, drawn: MarkupElement): Edit[] {
  const end = element.attributes.at(-1)?.end ?? element.startTagEnd;
  return drawn.attributes.flatMap(({ name, value: { text: value } }) => {
    const written = findAttribute(element, name)?.value;
    if (written?.text === value || /^(on|xmlns)/.test(name) || value.length > LONGEST_CONTENT) return [];
    return written
      ? liftEdits(text, written, [{ start: 0, end: written.text.length, text: value }])
      : [insertAt(end, ` ${name}="${escapeMarkup(value)}"`)];
  });
}

function editsOf(file: TextFile, snapshot: string): Edit[] {
  const byId = new Map(
    parseMarkup(snapshot, file.syntax)?.elements.map((element) => [readAttribute(element, 'id'), element]),
  );
  return (file.markup?.elements ?? []).flatMap((element) => {
    const id = readAttribute(element, 'id');
    const drawn = id ? byId.get(id) : undefined;
    if (drawn?.name !== element.name || /^(script|style|canvas)$/.test(element.name)) return [];
    const content = snapshot.slice(drawn.startTagEnd, drawn.contentEnd);
    const isEmpty = file.text.slice(element.startTagEnd, element.contentEnd).trim() === '';
    const isFilled =
      isEmpty && content.trim() !== '' && content.length <= LONGEST_CONTENT && !content.includes('<script');
    return [
      ...attributeEdits(file, element, drawn),
      ...(isFilled ? [appendTo(file.text, element, asciiMarkup(content))] : []),
    ];
  });
}

function documentsOf({ pages }: Capture): string {
  return JSON.stringify(pages.map(({ observations }) => observations[0]?.markup));
}

export const writtenState: Repair = {
  id: 'written-state',
  reason: 'Writes into the markup what only a script set, so that it shows without scripts too.',
  isInvisible: true,
  showsWithoutScripts: true,
  // A script that appends would draw everything twice, and the pixels need not show that.
  objection: (before, after) =>
    documentsOf(before) === documentsOf(after) ? undefined : 'Its scripts would then add it a second time.',
  plan({ pages, texts }) {
    // What chance or a moment has given is no state to keep.
    const needy = pages.filter(
      ({ trials, uses, screenshots }) =>
        trials.some(({ kind, share }) => kind === 'scripts' && share > 0) &&
        !uses.chance &&
        new Set(
          screenshots
            .filter(({ label }) => label.startsWith('at '))
            .slice(-2)
            .map(({ png }) => png),
        ).size === 1,
    );
    return uniqueBy(
      needy.flatMap(({ observations }) => observations.slice(0, 1)),
      ({ url }) => withoutFragment(url),
    ).flatMap(({ url, markup }) => {
      const file = texts.get(withoutFragment(url));
      const edits = file ? editsOf(file, markup) : [];
      return file && edits.length > 0 ? { file, edits } : [];
    });
  },
};
