/** Most of a drawing's markup. */
const GEOMETRY = / (?:d|points|transform|viewBox|[cr]?[xy][12]?|r)="[^"<>]*"/g;
/** A shape, a paint or a box with nothing in it. */
const LEAF =
  /<(g|path|rect|circle|ellipse|line|polyline|polygon|stop|div|span)(?: [\w:-]+="[^"<>]*")*(?:\/>|>\s*<\/\1>)\s*/g;
/** It may name a file, or be named by a `<use>`. */
const MAY_MATTER = / id=|href|src|image|import|url\((?!(&quot;)?#)|\\/i;

/** Markup as a browser serialises it, without the megabytes of shapes that name no file. */
export function withoutPlainShapes(markup: string): string {
  return markup.replace(GEOMETRY, '').replace(LEAF, (leaf) => (MAY_MATTER.test(leaf) ? leaf : ''));
}
