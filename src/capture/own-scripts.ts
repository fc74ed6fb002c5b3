import type { Capture, TextFile } from './capture.js';
import { isLibraryCode } from './libraries.js';

/** The syntax tree of a longer one would take hundreds of megabytes. */
const LONGEST_SCRIPT = 2 ** 22;
/** `{7: 'f770'}[id] + '.js'`. A bundler may put its table of the work's chunks into a library's file. */
const NAMES_CHUNKS = /\}\s*\[\w+\]\s*\+\s*["'][\w.]*\.(js|css)["']/;

export function isOwnScript({ url, text, syntax }: TextFile): boolean {
  return syntax === 'js' && (!isLibraryCode(url, text) || NAMES_CHUNKS.test(text));
}

function scriptsIn(file: TextFile): string[] {
  const { text, markup } = file;
  if (!markup) return text.length <= LONGEST_SCRIPT && isOwnScript(file) ? [text] : [];
  return markup.elements.flatMap(({ name, content, attributes }) => [
    ...(name === 'script' ? [content.map((region) => region.text).join('')] : []),
    ...attributes.flatMap(({ name: key, value }) => (key.startsWith('on') ? [value.text] : [])),
  ]);
}

/** The text of each script and event handler that is not known to be a library's. */
export function ownScripts({ texts }: Pick<Capture, 'texts'>): string[] {
  return [...texts.values()].flatMap(scriptsIn);
}

/** The addresses of those that `ownScripts` leaves out for their length. */
export function findOverlongScripts({ texts }: Pick<Capture, 'texts'>): string[] {
  return [...texts.values()].flatMap((file) =>
    file.text.length > LONGEST_SCRIPT && isOwnScript(file) ? file.url : [],
  );
}
