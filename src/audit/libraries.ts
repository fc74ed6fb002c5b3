import type { Capture } from '../capture/capture.js';
import { identifyLibrary, type Library } from '../formats/libraries.js';
import { uniqueBy } from '../util/collections.js';

/** The scripts and style sheets that their banner or URL identifies as libraries. */
export function findLibraries({ texts }: Pick<Capture, 'texts'>): Library[] {
  return uniqueBy(
    [...texts.values()].flatMap((file) => identifyLibrary(file) ?? []),
    ({ name, version }) => `${name} ${version}`,
  );
}

/** Use it only to order and word findings. A banner proves nothing, so no verdict may depend on it. */
export function isLibrary({ texts }: Pick<Capture, 'texts'>, url: string | undefined): boolean {
  const file = texts.get(url ?? '');
  return file !== undefined && identifyLibrary(file) !== undefined;
}
