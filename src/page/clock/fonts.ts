const NativeFontFace = typeof document === 'undefined' ? undefined : FontFace;

/**
 * On Linux, Chrome makes a font for the density of whatever its process laid out last, which for an SVG image is always 1.
 * So on a dense screen it is a race whether a line of text is hinted, and lies a pixel higher or lower. A change among a
 * document's faces has all its fonts made again. The first round leaves the screen's density behind for the second.
 */
export function remakeFonts(): void {
  if (!NativeFontFace) return;
  const unused = new NativeFontFace('unused', 'local(unused)');
  for (let round = 0; round < 2; round++) {
    document.fonts.add(unused).delete(unused);
    document.documentElement?.getBoundingClientRect();
  }
}
