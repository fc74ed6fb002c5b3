/** A restored copy keeps the old markup beside its repair, and names the repair in an attribute. */
import type { Capture } from '../capture/capture.js';
import { readAttribute, type MarkupElement } from '../references/markup.js';

export const MARK = 'data-restored';
/** Where the scripts that repairs add are found. */
export const SHIM_FOLDER = '/_restored/';

export function isMarked(element: MarkupElement, repair: string): boolean {
  return readAttribute(element, MARK)?.split(' ').includes(repair) ?? false;
}

/** The same question as a CSS selector, for a page to ask. */
export function markSelector(repair: string): string {
  return `[${MARK}~="${repair}"]`;
}

/** Whether this repair's script has been added to any of the work's documents. */
export function hasShim({ texts }: Pick<Capture, 'texts'>, repair: string | undefined): boolean {
  return [...texts.keys()].some((url) => url.endsWith(`${SHIM_FOLDER}${repair}.js`));
}
