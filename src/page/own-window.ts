/** A work may use `parent` or `innerWidth` for a variable of its own, and the probe notes who reads them. */
const [readParent, readWidth, readHeight] = ['parent', 'innerWidth', 'innerHeight'].map(
  (name) => Object.getOwnPropertyDescriptor(globalThis, name)?.get,
);

/** A window of another origin still tells its parent. The top window is its own. */
export function parentOf(frame: Window): Window {
  return (readParent?.call(frame) as Window | null) ?? frame;
}

export function windowSize(): { width: number; height: number } {
  return { width: readWidth?.call(window) as number, height: readHeight?.call(window) as number };
}
