import { wrapMethod } from '../patch.js';

/** A visitor's tab ignores a page that would move or resize it. The headless shell obeys, and may then stop drawing. */
export function pinOwnWindow(): void {
  if (opener) return;
  for (const name of ['moveTo', 'moveBy', 'resizeTo', 'resizeBy']) wrapMethod(globalThis, name, () => undefined);
}
