import { tokenizer, tokTypes } from 'acorn';
import type { RanScript, Span } from '../explore/coverage.js';
import { oncePer } from '../memo.js';
import { isOnLibraryHost } from '../source/hosts.js';
import type { Capture, TextFile } from './capture.js';

/** The syntax tree of a longer one would take hundreds of megabytes. */
const LONGEST_SCRIPT = 2 ** 22;

export function isOwnScript({ url, syntax }: TextFile): boolean {
  return syntax === 'js' && !isOnLibraryHost(url);
}

function scriptsIn(file: TextFile): string[] {
  const { text, markup } = file;
  if (!markup) return text.length <= LONGEST_SCRIPT && isOwnScript(file) ? [text] : [];
  return markup.elements.flatMap(({ name, content, attributes }) => [
    ...(name === 'script' ? [content.map((region) => region.text).join('')] : []),
    ...attributes.flatMap(({ name: key, value }) => (key.startsWith('on') ? [value.text] : [])),
  ]);
}

/** The text of each script and event handler that is not certain to be a library's. */
export function ownScripts({ texts }: Pick<Capture, 'texts'>): string[] {
  return [...texts.values()].flatMap(scriptsIn);
}

/** The addresses of those that `ownScripts` leaves out for their length. */
export function findOverlongScripts({ texts }: Pick<Capture, 'texts'>): string[] {
  return [...texts.values()].flatMap((file) =>
    file.text.length > LONGEST_SCRIPT && isOwnScript(file) ? file.url : [],
  );
}

/** A script's comments, and the insides of its strings. */
const proseIn = oncePer(({ text }: RanScript): Span[] => {
  const spans: Span[] = [];
  const onComment = (_isBlock: boolean, _text: string, start: number, end: number): number =>
    spans.push({ start, end });
  try {
    for (const { type, start, end } of tokenizer(text, { ecmaVersion: 'latest', onComment })) {
      if (type === tokTypes.string || type === tokTypes.template) spans.push({ start: start + 1, end });
    }
  } catch {
    // What stands before the slip is still of use.
  }
  return spans;
});

/** Whether the browser was seen to run code that matches `pattern`. It is the only sign of some uses, as of `location`. */
export function hasRunCode(scripts: readonly RanScript[], pattern: RegExp): boolean {
  return scripts.some((script) =>
    [...script.text.matchAll(new RegExp(pattern, 'g'))].some(({ index }) => {
      const holdsIt = ({ start, end }: Span): boolean => start <= index && index < end;
      return !script.unrun.some(holdsIt) && !proseIn(script).some(holdsIt);
    }),
  );
}
