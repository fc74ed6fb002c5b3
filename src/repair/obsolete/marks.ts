/** A restored copy marks each element that a repair changed with this attribute, whose value names the repair. */
import type { Capture } from '../../capture/capture.js';
import { readAttribute, type MarkupElement } from '../../formats/references/markup.js';

export const MARK = 'data-restored';
/** The folder of the scripts that repairs add. */
export const SHIM_FOLDER = '/_restored/';

export function isMarked(element: MarkupElement, repair: string): boolean {
  return readAttribute(element, MARK)?.split(' ').includes(repair) ?? false;
}

/** The CSS selector that is equivalent to `isMarked`. */
export function markSelector(repair: string): string {
  return `[${MARK}~="${repair}"]`;
}

/** Where `fix` puts the polyfill of this repair. */
export function polyfillPath(repair: string): string {
  return `vendor/${repair}-polyfill.js`;
}

/** Whether this repair's script has been added to any of the work's documents. */
export function hasShim({ texts }: Pick<Capture, 'texts'>, repair: string | undefined): boolean {
  return [...texts.keys()].some(
    (url) => url.endsWith(`${SHIM_FOLDER}${repair}.js`) || url.endsWith(polyfillPath(repair ?? '')),
  );
}
